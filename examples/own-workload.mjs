// How well is the last step of a long dot product protected, where the addend dwarfs the product?
// Usage: node examples/own-workload.mjs [FORMAT]
import { readResults, runCampaigns } from 'residua';

/** @type {import('residua').Workload} */
const lateAccumulation = {
  name: 'late-accumulation',
  operations: ({ count, random }) =>
    Array.from({ length: count }, () => ({
      a: random.uniform(),
      b: random.uniform(),
      c: 100 + 100 * random.uniform(),
    })),
};

const { database, campaigns } = await runCampaigns({
  format: process.argv[2] ?? 'binary32',
  checker: 'mod15',
  fault: 'set',
  workload: ['normal', lateAccumulation],
  sites: (site) => !site.block.startsWith('checker'),
  ops: 2048,
});

for (const { id, workload, coverage, sdc } of campaigns) {
  const blocks = await readResults(database, (results) => results.blocks(id));
  const [worst] = blocks.toSorted((one, other) => other.sdc - one.sdc);
  const share = Math.round((100 * worst.sdc) / sdc);
  console.log(`${workload}: coverage ${coverage.toFixed(4)}; ${share}% of escapes start in ${worst.block}`);
}
