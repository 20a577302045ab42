import { expect, test } from 'vitest';
import { chooseProtections, rankProtections, worstCoverage } from '../../analysis/hardening.js';

// Four sites, and protections that each close some of them.
const ESCAPES = [0.04, 0.03, 0.02, 0.01];
const PROTECTIONS = {
  first: { area: 10, closes: [0] },
  firstTwo: { area: 25, closes: [0, 1] },
  third: { area: 30, closes: [2] },
  all: { area: 500, closes: [0, 1, 2, 3] },
  idle: { area: 1, closes: [] },
};

const trialOf = (protections) => ({
  protections,
  area: protections.reduce((area, id) => area + PROTECTIONS[id].area, 100),
  escapes: [
    Float64Array.from(ESCAPES, (share, site) =>
      protections.some((id) => PROTECTIONS[id].closes.includes(site)) ? 0 : share,
    ),
  ],
});
const baseline = trialOf([]);
const singles = Object.keys(PROTECTIONS).map((id) => trialOf([id]));
const choose = (goal) =>
  chooseProtections(baseline, singles, { coverage: 1, area: Infinity, ...goal }, async (ids) => trialOf(ids));

test('protections rank by what they remove for their area', () => {
  const ranking = rankProtections(baseline, singles);
  expect(ranking.map(({ protection }) => protection)).toEqual(['first', 'firstTwo', 'third', 'all']);
  expect(ranking[0].removed).toBeCloseTo(0.4);
});

test.each([
  [{ coverage: 0.9 }, []],
  [{ coverage: 0.94 }, ['first']],
  [{ coverage: 0.97 }, ['firstTwo']],
  [{ coverage: 0.99 }, ['firstTwo', 'third']],
  [{ coverage: 0.995 }, ['all']],
  [{ area: 109 }, []],
  [{ area: 125 }, ['firstTwo']],
  [{ area: 160 }, ['firstTwo', 'third']],
])('for %j the search finds the optimum, %j', async (goal, wanted) => {
  expect((await choose(goal)).chosen.protections).toEqual(wanted);
});

test('the front rises in area and in coverage', async () => {
  const { front } = await choose({});
  expect(front.map((trial) => [trial.area, Number(worstCoverage(trial).toFixed(2))])).toEqual([
    [100, 0.9],
    [110, 0.94],
    [125, 0.97],
    [155, 0.99],
    [600, 1],
  ]);
});
