import { instantiate, type RunningKernel } from '../wasm.js';
import { LANES, PLANE_WORDS } from './codes.js';
import type { SequentialProgram } from './program.js';

/** The exports of kernel/index.ts. */
interface Exports {
  settle(): void;
  findStems(): void;
  propagate(): number;
  clear(changedCount: number): void;
}

type Region =
  'values' | 'pinValues' | 'stemOf' | 'differences' | 'pending' | 'changed' | 'strikeOf' | 'strikes';

export type SequentialKernel = RunningKernel<Exports, Region>;

export function startSequentialKernel({ wiring, siteStart }: SequentialProgram): SequentialKernel {
  const nodeCount = wiring.onlyReader.length;
  const widestSite = siteStart
    .subarray(1)
    .reduce((most, end, site) => Math.max(most, end - siteStart[site]), 1);
  return instantiate('#sequential-kernel', {
    regions: {
      values: nodeCount,
      pinValues: 4 * nodeCount,
      stemOf: nodeCount,
      differences: PLANE_WORDS * nodeCount,
      pending: 2 * Math.ceil(nodeCount / 64),
      changed: nodeCount,
      strikeOf: nodeCount,
      // Strikes count from 1, since 0 in `strikeOf` means none.
      strikes: 2 * PLANE_WORDS * (1 + widestSite * LANES),
    },
    tables: { ...wiring },
    sizes: { nodeCount },
  });
}
