// Watches a long campaign, and stops it once it has seen a million escapes. What was counted is saved.
// Usage: node examples/watch-and-stop.mjs [FORMAT]
import { streamCampaigns } from 'residua';

const format = process.argv[2] ?? 'binary32';

const subscription = streamCampaigns({ format, checker: 'mod63', fault: 'set', ops: 1e9 }).subscribe(
  (event) => {
    if (event.type !== 'progress') return;
    const [{ operations, sdc, coverageInterval }] = event.tallies;
    const [low, high] = coverageInterval.map((end) => end.toFixed(4));
    console.log(`${operations} operations, ${sdc} escapes, coverage from ${low} to ${high}`);
    if (sdc >= 1e6) subscription.unsubscribe();
  },
);
