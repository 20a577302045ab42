import { describe, expect, test } from 'vitest';
import {
  estimateCoverage,
  estimateProportion,
  estimateShare,
  marginReached,
} from '../../analysis/coverage.js';
import {
  addMoments,
  momentsOf,
  NO_MOMENTS,
  parseMoments,
  serializeMoments,
} from '../../analysis/coverage-moments.js';
import { Random } from '../../core/random.js';
import { tallyOf, trialIntervals } from '../support/intervals.js';

const random = new Random('coverage');
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const momentsFor = (operations, sites?) => momentsOf(tallyOf(operations, sites));

describe('moments', () => {
  test.each([100, 100_000, 2 ** 30])('add exactly, in any order, with counts up to %i', (most) => {
    const operations = many(90, () => many(3, () => random.below(most)));
    const [a, b, c] = [0, 30, 60].map((start) => momentsFor(operations.slice(start, start + 30), 3 * most));
    const whole = momentsFor(operations, 3 * most);
    expect(addMoments(addMoments(c, a), addMoments(NO_MOMENTS, b))).toEqual(whole);
    expect(whole.coverage.xxy).toBe(
      operations.reduce((all, [d, s]) => all + BigInt(d) ** 2n * BigInt(s), 0n),
    );
    expect(serializeMoments(parseMoments(serializeMoments(whole)))).toBe(serializeMoments(whole));
  });

  test('a run of related operations is one sample', () => {
    const operations = many(40, () => [random.below(50), random.below(50)]);
    const repeated = tallyOf(operations.flatMap((counts) => many(8, () => counts)));
    const { interval } = estimateCoverage(momentsOf(repeated, 8));
    expect(interval[0]).toBeCloseTo(estimateCoverage(momentsFor(operations)).interval[0], 12);
    expect(estimateCoverage(momentsOf(repeated, Number.POSITIVE_INFINITY)).interval).toEqual([0, 1]);
  });
});

describe('an estimate', () => {
  test('is null without a wrong result, and a point when exact', () => {
    expect(estimateCoverage(momentsFor([[0, 0, 5]]))).toBeNull();
    expect(estimateCoverage(momentsFor([]))).toBeNull();
    expect(estimateCoverage(momentsFor([[3, 1]]), true)).toEqual({ value: 0.75, interval: [0.75, 0.75] });
    expect(estimateShare(momentsFor([[3, 1, 2]], 10), 'alarm', true).value).toBe(0.5);
  });

  test('is the t interval and the allowance, for symmetric samples of equal weight', () => {
    // Ten shares of 0.5 ± 0.1 have a standard error of 0.1 / 3, and tables give t = 2.398 for 96%.
    const { interval } = estimateCoverage(momentsFor(many(10, (i) => (i % 2 ? [60, 40] : [40, 60]))));
    const allowance = (1 - 0.025 ** (1 / 10)) / (1 + 10 / 6) ** 2;
    expect(interval[1]).toBeCloseTo(0.5 + 2.398 / 30 + allowance, 4);
  });

  test('counts operations, not injections, when none escaped', () => {
    const moments = momentsFor(many(1000, () => [5000, 0]));
    expect(estimateCoverage(moments).interval).toEqual([expect.closeTo(0.025 ** (1 / 1000), 12), 1]);
    expect(estimateShare(moments, 'sdc').interval).toEqual([0, expect.closeTo(0.00368, 5)]);
    expect([0.003, 0.004].map((margin) => marginReached(moments, margin))).toEqual([false, true]);
  });

  test('keeps shrinking as 1/√n over 2^40 operations', () => {
    let moments = momentsFor(many(1024, (i) => (i % 2 ? [6000, 4000] : [4000, 6000])));
    for (let doubling = 0; doubling < 30; doubling++) moments = addMoments(moments, moments);
    expect((estimateCoverage(moments).interval[1] - 0.5) * 2 ** 20).toBeCloseTo(0.2054, 4);
  });

  test('from counts alone matches the published Wilson limits', () => {
    // Newcombe (1998), table II, method 4.
    const close = (ends) => ends.map((end) => expect.closeTo(end, 4));
    expect(estimateProportion(81, 263).interval).toEqual(close([0.2535, 0.3682]));
    expect(estimateProportion(0, 20).interval).toEqual(close([0, 0.2005]));
  });
});

describe('over 400 seeds the interval holds the truth', () => {
  const wrong = () => 2000 + random.below(2000);
  const populations = {
    'even escapes': [many(5000, () => [wrong(), random.below(600)]), 1.3],
    'one site': [many(5000, (i) => [+(i % 10 < 3), +(i % 10 === 3)]), 1.3],
    'rare single escapes': [many(5000, (i) => [wrong(), +(i % 5 === 0)]), 1.8, 1024],
    'rare total escapes': [many(5000, (i) => (i % 100 ? [wrong(), 0] : [0, wrong()])), 2],
    'a heavy tail': [many(5000, () => [wrong(), Math.floor(20 * (random.uniform() + 0.002) ** -0.7)]), 1.5],
  };
  test.each(Object.entries(populations))('for %s', (_, [population, widest, size = 256]) => {
    const fixed = trialIntervals(population, { size });
    expect(fixed.held).toBeGreaterThanOrEqual(0.93);
    expect(fixed.width).toBeLessThan(widest);
  });

  test('when a margin stops the run', () => {
    const { held } = trialIntervals(populations['rare total escapes'][0], { size: 128, margin: 0.02 });
    expect(held).toBeGreaterThanOrEqual(0.93);
  });
});
