import type { Command } from 'commander';
import { formatRanges } from '../../cluster/ranges.js';
import type { JobStatus } from '../../cluster/status.js';
import { DATABASE_OPTIONS } from '../../options/campaign.js';
import { toggle } from '../../options/option.js';
import type { Campaign } from '../../store/records.js';
import { snakeCased } from '../../text/json.js';
import { formatTable, grouped, percent } from '../../text/table.js';
import { addFlags, readFlags } from '../flags.js';
import { print, printJson, shownPath, warn } from '../output.js';

const OPTIONS = { ...DATABASE_OPTIONS, json: toggle('print one JSON value in place of the tables') };

function campaignTable(campaigns: readonly Campaign[]): string {
  return formatTable(
    [
      'id',
      'name',
      'design',
      'format',
      'checker',
      'fault',
      'workload',
      'shard',
      'operations',
      'planned',
      'coverage',
      'state',
    ],
    campaigns.map((campaign) => [
      ...(['id', 'name', 'design', 'format', 'checker', 'fault', 'workload'] as const).map(
        (key) => campaign[key],
      ),
      campaign.shards > 1 ? `${campaign.shard}/${campaign.shards}` : null,
      grouped(campaign.operations),
      grouped(campaign.plannedOperations),
      percent(campaign.coverage),
      campaign.finished ? 'finished' : 'unfinished',
    ]),
  );
}

function jobTable({ folder, tasks, merge }: JobStatus): string {
  const rows = [...new Set(tasks.map(({ state }) => state))].map((state) => {
    const numbers = tasks.filter((task) => task.state === state).map(({ task }) => task);
    return [state, numbers.length, formatRanges(numbers)];
  });
  const hasStopped = merge === 'stopped' || tasks.some(({ state }) => state === 'stopped');
  return [
    `Slurm job in ${shownPath(folder)}`,
    formatTable(['state', 'tasks', 'which'], rows),
    ...tasks.flatMap(({ problem }) => problem ?? []),
    `Merge: ${merge}.`,
    ...(hasStopped
      ? ['The logs there say why. Run the same `residua run --slurm` again to submit what has stopped.']
      : []),
  ].join('\n');
}

export function define(program: Command): void {
  const command = program
    .command('status')
    .description("show how far a database's campaigns and Slurm tasks have come");
  addFlags(command, OPTIONS).action(async () => {
    const { db, json } = readFlags(command, OPTIONS);
    const { statusOf } = await import('../../cluster/status.js');
    const { campaignJson } = await import('../summary.js');
    const { campaigns, slurm } = await statusOf(db, warn);
    if (json)
      return printJson({ database: db, campaigns: campaigns.map(campaignJson), slurm: snakeCased(slurm) });
    const tables = [...(campaigns.length > 0 ? [campaignTable(campaigns)] : []), ...slurm.map(jobTable)];
    print(tables.join('\n\n') || 'The database holds no campaign.');
  });
}
