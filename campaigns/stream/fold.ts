import { addMoments } from '../../analysis/coverage-moments.js';
import type { PortValues } from '../../core/simulation/planes.js';
import { serializeInputs } from '../store/rows.js';
import { addBin, NEVER, noteFirst, SITE_FIRSTS, type Totals } from '../store/totals.js';
import type { BatchResult } from './simulator.js';

export interface SimulatedBatch {
  /** The number in the campaign of its first operation. */
  readonly first: number;
  readonly operations: readonly PortValues[];
  readonly result: BatchResult;
}

/**
 * Adds the next batch to a campaign. With `drop`, a site counts up to the batch that first exposed it. Later
 * batches may have simulated it or not, as threads happened to run, so whatever they say of it is discarded.
 */
export function foldBatch(
  totals: Totals,
  { first, operations, result }: SimulatedBatch,
  drop: boolean,
): void {
  const { sites } = totals;
  for (let site = 0; site < sites.injections.length; site++) {
    if (drop && sites.firstWrong[site] !== NEVER) continue;
    sites.injections[site] += result.injections[site];
    sites.detected[site] += result.detected[site];
    sites.sdc[site] += result.sdc[site];
    sites.falseAlarm[site] += result.falseAlarm[site];
    sites.latent[site] += result.latent[site];
    for (const name of SITE_FIRSTS) {
      const position = result[name][site];
      if (position < 0 || sites[name][site] !== NEVER) continue;
      noteFirst(totals, sites[name], site, first + position, () => serializeInputs(operations[position]));
    }
  }
  totals.batches++;
  totals.operations += operations.length;
  totals.faultFreeAlarms += result.faultFreeAlarms;
  if (drop) return;
  totals.moments = addMoments(totals.moments, result.moments);
  for (const bin of result.bins) addBin(totals, bin);
}
