// What would a residue checker catch in an integer multiply-add unit?
// Usage: node examples/own-design.mjs
import { runCampaigns } from 'residua';
import { add, multiply, product, sum, unsigned } from 'residua/kit';

/** @type {import('residua/kit').Design} */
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
    const ab = multiply(circuit.block('multiplier'), a, b);
    const total = add(circuit.block('adder'), ab, c);
    circuit.output('y', [...total.sum, total.carry]);
    return {
      identities: (_taps, delivered) => [
        {
          name: 'result',
          left: sum(product(unsigned(a), unsigned(b)), unsigned(c)),
          right: unsigned(delivered.y),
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
