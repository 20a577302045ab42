const rates = Array.from({ length: 41 }, (_, step) => 10 ** (step / 10 - 12));
const curve = (coverage) =>
  rates.map((x) => {
    const y = (c) => 100 / (1 + 9e9 * x * (1 - c));
    return { x, y: y(coverage), low: y(coverage - 0.01), high: y(coverage + 0.01) };
  });

/** One chart of each kind, on made-up data. */
export const SAMPLE_CHARTS = {
  line: {
    kind: 'line',
    title: 'Availability',
    note: 'A note that is long enough to need a second line. '.repeat(4),
    x: { label: 'Rate λ (per hour)', log: true },
    y: { label: 'Availability (%)', min: 0, max: 100 },
    series: [
      { name: 'measured', points: curve(0.9) },
      { name: 'formula', points: curve(0.98).map(({ x, y }) => ({ x, y })), dashed: true, colour: 0 },
      { name: 'other', points: curve(0.6), colour: 1 },
    ],
  },
  scatter: {
    kind: 'scatter',
    title: 'Twenty designs',
    x: { label: 'Area (unit gates)' },
    y: { label: 'Rate (FIT)', log: true },
    series: [0, 1].map((series) => ({
      name: `series ${series}`,
      points: Array.from({ length: 10 }, (_, at) => {
        const y = 0.01 * (1 + ((at * 7 + series * 3) % 11));
        return { x: 40_000 + 900 * at * at, y, low: y * 0.9, high: y * 1.1, label: `design-${series}-${at}` };
      }),
    })),
  },
  grouped: {
    kind: 'bars',
    title: 'Grouped',
    categoryLabel: 'Checker',
    categories: ['mod3', 'mod15', '=cmd()'],
    value: { label: 'Coverage (%)' },
    series: [
      { name: 'seu', values: [60, 80, null], intervals: [[55, 65], [78, 82], null] },
      { name: 'set', values: [70, 85, 90] },
    ],
  },
  stacked: {
    kind: 'bars',
    title: 'Stacked',
    categoryLabel: 'Block',
    categories: ['multiplier', 'adder', 'a/very/long/hierarchical/name/of/a/block/in/a/netlist/of/a/user'],
    value: { label: 'Share (%)', max: 100 },
    stacked: true,
    horizontal: true,
    series: ['a', 'b', 'c', 'd', 'e'].map((name) => ({ name, values: [20, 20, 20] })),
  },
  diagram: {
    kind: 'diagram',
    title: 'Blocks',
    aside: { title: 'Checker', blocks: [{ name: 'comparator', value: 0 }] },
    valueLabel: 'Silent errors (FIT)',
    blocks: ['in', 'left', 'right', 'deep', 'out'].map((name, value) => ({ name, value })),
    links: [
      [0, 1],
      [0, 2],
      [1, 3],
      [3, 4],
      [2, 4],
      [0, 4],
      [4, 0],
    ],
  },
};
