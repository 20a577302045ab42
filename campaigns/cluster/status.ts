import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Campaign } from '../store/records.js';
import { readResults } from '../store/results.js';
import { type JobFolder, jobFolders, shardFile, shardState } from './folder.js';
import { queuedJobs } from './queue.js';

export interface TaskStatus {
  readonly task: number;
  /** `finished`, `stopped` (to be submitted again), or Slurm's own word, such as `pending` or `running`. */
  readonly state: string;
  /** Null while it runs: its database is not safe to open from another machine. */
  readonly injections: number | null;
  readonly problem?: string;
}

export interface JobStatus {
  readonly folder: string;
  readonly tasks: readonly TaskStatus[];
  /** The same words, for the job that merges them. */
  readonly merge: string;
}

export interface Status {
  readonly campaigns: readonly Campaign[];
  readonly slurm: readonly JobStatus[];
}

async function isMerged(
  folder: JobFolder,
  tasks: readonly TaskStatus[],
  campaigns: readonly Campaign[],
): Promise<boolean> {
  if (tasks.some(({ state }) => state !== 'finished')) return false;
  const wanted = await readResults(join(folder.path, shardFile(0)), (results) => results.campaigns());
  return wanted.every(({ key }) =>
    campaigns.some((held) => held.key === key && held.finished && held.shards === 1),
  );
}

async function jobStatus(
  folder: JobFolder,
  campaigns: readonly Campaign[],
  warn: (message: string) => void,
): Promise<JobStatus> {
  const jobs = await queuedJobs(folder.jobName).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    warn('squeue is not on the PATH, so tasks that are waiting or running show as stopped.');
    return [];
  });
  const states = new Map(jobs.map(({ task, state }) => [task, state]));
  const tasks: TaskStatus[] = [];
  for (let task = 0; task < folder.tasks; task++) {
    const state = states.get(task);
    if (state) tasks.push({ task, state, injections: null });
    else {
      const { finished, ...rest } = await shardState(folder, task);
      tasks.push({ task, state: finished ? 'finished' : 'stopped', ...rest });
    }
  }
  const merge =
    states.get(undefined) ?? ((await isMerged(folder, tasks, campaigns)) ? 'finished' : 'stopped');
  return { folder: folder.path, tasks, merge };
}

/** How far a database's campaigns have come, and the Slurm jobs that work for it. */
export async function statusOf(database: string, warn: (message: string) => void): Promise<Status> {
  const folders = jobFolders(database);
  const isAwaited = folders.length > 0 && !existsSync(database);
  const campaigns = isAwaited ? [] : await readResults(database, (results) => results.campaigns());
  const slurm: JobStatus[] = [];
  for (const folder of folders) slurm.push(await jobStatus(folder, campaigns, warn));
  return { campaigns, slurm };
}
