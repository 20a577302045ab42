import { describe, expect, it } from 'vitest';
import { packOperations } from '../../core/simulation/planes.js';
import { FAULT_MODELS } from '../../injectors/engine.js';
import { PipelineEngine } from '../../injectors/parallel/engine.js';
import { lowerPipeline } from '../../injectors/parallel/lower.js';
import { createEngine, lower } from '../../injectors/program.js';
import { selectSites, sitesByName } from '../../injectors/sites.js';
import { naiveTally } from '../support/naive-faults.js';
import { randomOperations, randomPipeline } from '../support/random-pipeline.js';

const batchOf = (netlist, operations, sampleSeed = 1) => ({
  stimulus: packOperations(netlist, operations),
  sampleSeed,
});

function expectNaive(netlist, sites, operations, { sampledEscapes, ...counts }) {
  const { tally, escapes } = naiveTally(netlist, sites, operations);
  expect(counts).toEqual(tally);
  const sampled = new Set(sampledEscapes.map(({ site, operation }) => `${site} ${operation}`));
  expect(sampled.size).toBe(Math.min(32, escapes.size));
  expect([...sampled].filter((sample) => !escapes.has(sample))).toEqual([]);
}

describe('the fast engine', () => {
  it.each(FAULT_MODELS)('equals the naive simulator for %s on random pipelines', (fault) => {
    for (let seed = 0; seed < 30; seed++) {
      const netlist = randomPipeline(seed, 5 + seed);
      const sites = [...sitesByName(netlist, fault).values()];
      const operations = randomOperations(netlist, [1, 33, 20, 129][seed % 4], seed);
      const [tally] = createEngine(lower(netlist, [sites])).run(batchOf(netlist, operations));
      expectNaive(netlist, sites, operations, tally);
    }
  });

  it('gives the same for any width of block, any earlier batch, and lists run apart or together', () => {
    for (let seed = 100; seed < 110; seed++) {
      const netlist = randomPipeline(seed, 120);
      const lists = FAULT_MODELS.map((fault) => selectSites(netlist, fault));
      const batch = batchOf(netlist, randomOperations(netlist, 1100, seed));
      const apart = lists.map((sites) => createEngine(lower(netlist, [sites])).run(batch)[0]);
      for (const lanes of [128, 384]) {
        const engine = new PipelineEngine(structuredClone(lowerPipeline(netlist, lists, { lanes })));
        engine.run(batchOf(netlist, randomOperations(netlist, 200, 0)));
        expect(engine.run(batch)).toEqual(apart);
      }
    }
  });
});
