// What would a residue checker catch in an integer multiply-add unit?
// Usage: node examples/own-design.mjs
import { blocks, runCampaigns, terms } from 'residua';

/** @type {import('residua').Design} */
const integerMac = {
  id: 'integer-mac',
  summary: 'y = a × b + c on unsigned integers',
  source: 'this example',
  ieeeFma: false,
  options: [{ name: 'width', summary: 'Bits in a and b', values: ['8', '16', '32'], default: '8' }],
  defaultFormat: 'binary32',
  stages: 2,

  build(circuit, { options }) {
    const width = Number(options.width);
    const a = circuit.input('a', width);
    const b = circuit.input('b', width);
    const c = circuit.input('c', 2 * width);
    const product = blocks.multiply(circuit.block('multiplier'), a, b);
    const { sum, carry } = blocks.add(circuit.block('adder'), product, c);
    circuit.output('y', [...sum, carry]);
    return {
      identities: (_taps, delivered) => [
        {
          name: 'result',
          left: terms.sum(terms.product(terms.unsigned(a), terms.unsigned(b)), terms.unsigned(c)),
          right: terms.unsigned(delivered.y),
        },
      ],
    };
  },

  model:
    () =>
    ({ a, b, c }) => ({ y: a * b + c }),
};

const { campaigns } = await runCampaigns({
  design: integerMac,
  checker: ['mod3', 'mod15'],
  fault: 'set',
  workload: 'uniform',
});

for (const { checker, coverage, cost, faultFreeAlarms } of campaigns) {
  const area = Math.round((100 * cost.checker_area) / cost.datapath_area);
  console.log(
    `${checker}: coverage ${coverage.toFixed(4)} for ${area}% more area, ${faultFreeAlarms} alarms with no fault`,
  );
}
