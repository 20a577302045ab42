import { describe, expect, it } from 'vitest';
import { blockFlow } from '../../analysis/block-flow.js';
import { estimateShare } from '../../analysis/coverage.js';
import { momentsOf } from '../../analysis/coverage-moments.js';
import {
  addRates,
  byOutcome,
  coverageOf,
  exactly,
  failureRatesFit,
  scaled,
  strikeFit,
} from '../../analysis/reliability/rates.js';
import { assembleCircuit } from '../../checkers/assemble.js';
import { findDesign } from '../../core/designs/registry.js';
import { Random } from '../../core/random.js';

const OPERATIONS = 300;
/** Site n escapes when its operation's draw is below CHANCES[n], so all sites move together. */
const CHANCES = [0.3, 0.2, 0.05, 0.01, 0];

function campaign(seed) {
  const random = new Random('rates', seed);
  const draws = Array.from({ length: OPERATIONS }, () => random.uniform());
  const none = draws.map(() => 0);
  const moments = momentsOf({
    injectionsPerSite: OPERATIONS,
    sdc: CHANCES,
    sdcByOperation: draws.map((draw) => CHANCES.filter((chance) => draw < chance).length),
    detectedByOperation: none,
    falseAlarmByOperation: none,
  });
  const whole = scaled(estimateShare(moments, 'sdc'), CHANCES.length);
  return {
    shares: CHANCES.map((chance) => draws.filter((draw) => draw < chance).length / OPERATIONS),
    sampling: { samples: OPERATIONS, exact: false, whole: byOutcome(() => whole) },
  };
}

const dot = (factors, values) => factors.reduce((sum, factor, at) => sum + factor * values[at], 0);

describe('failure rates', () => {
  it('derates transients but not upsets, and scales both by utilisation', () => {
    const raw = { flipFlopFit: 8, gateFit: 4, transientDerating: 0.25, utilisation: 0.5 };
    expect([strikeFit('seu', raw), strikeFit('set', raw)]).toEqual([4, 0.5]);
  });

  it.each([
    ['a whole unit', [1, 1, 1, 1, 1]],
    ['a unit with hardened sites', [0.01, 1, 0.1, 1, 1]],
    ['a block', [0, 0, 1, 1, 0]],
    ['a site', [0, 0, 0, 1, 0]],
  ])('gives %s an interval that holds the truth', (_, factors) => {
    const truth = 2 * dot(factors, CHANCES);
    const held = Array.from({ length: 200 }, (_, seed) => {
      const { shares, sampling } = campaign(seed);
      const sites = {
        weight: dot(factors, [1, 1, 1, 1, 1]),
        sensitive: byOutcome(() => dot(factors, shares)),
        factors: [Math.min(...factors), Math.max(...factors)],
      };
      const [low, high] = failureRatesFit(sites, sampling, 2).sdc.interval;
      expect(high - low).toBeLessThan(0.6);
      return low <= truth && truth <= high;
    });
    expect(held.filter(Boolean).length).toBeGreaterThanOrEqual(186);
  });

  it('weighs coverage by rate, not by campaign', () => {
    const rates = (detected, sdc) => ({
      detected: exactly(detected),
      sdc: exactly(sdc),
      falseAlarm: exactly(5),
    });
    expect(coverageOf(addRates([rates(9, 1), rates(0, 90)]))).toEqual(exactly(0.09));
    expect(coverageOf(rates(0, 0))).toBeNull();
  });
});

it('follows the data from block to block', () => {
  const { order, links } = blockFlow(
    assembleCircuit({ design: findDesign('fma'), format: 'e5m2', checker: 'none' }).netlist,
  );
  expect(order.indexOf('multiplier')).toBeLessThan(order.indexOf('rounder'));
  expect(links).toContainEqual(expect.objectContaining({ from: 'multiplier', to: 'adder' }));
  expect(links).not.toContainEqual(expect.objectContaining({ from: 'adder', to: 'multiplier' }));
});
