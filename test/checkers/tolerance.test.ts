import { expect, test } from 'vitest';
import { attachChecker } from '../../checkers/attach.js';
import { toNumber } from '../../core/float/convert.js';
import { decode } from '../../core/float/encoding.js';
import { parseFormat } from '../../core/float/format.js';
import { Circuit } from '../../core/netlist/circuit.js';
import { freeze } from '../../core/netlist/freeze.js';
import { Gate } from '../../core/netlist/netlist.js';
import { replay } from '../../injectors/replay.js';

function wires(format) {
  const circuit = Circuit.create('wires');
  const y = circuit.input('x', format.width).map((net) => circuit.gate(Gate.Buf, [net], 'wire'));
  circuit.output('y', y, { kind: 'float', format, role: 'result' });
  return freeze(circuit.graph).netlist;
}

// The tolerances are binary fractions, so the doubles below are exact.
test.each([
  ['e3m3', 0.125],
  ['e2m4', 0.046875],
  ['e4m3', 0.875],
  ['e3m2', 2 ** -40],
])('in %s, every pair of numbers is told apart just beyond a relative error of %d', (name, tolerance) => {
  const format = parseFormat(name);
  const { netlist } = attachChecker(wires(format), [], { checker: 'none', tolerance });
  const injections = [];
  for (let x = 0; x < 2 ** format.width; x++) {
    for (let flips = 1; flips < 2 ** format.width; flips++) {
      const nets = netlist.outputs[0].nets.filter((_, bit) => (flips >> bit) & 1);
      injections.push({ site: { name: '', block: '', nets, effect: 'flip' }, inputs: { x: BigInt(x) } });
    }
  }
  const misjudged = replay(netlist, injections).filter(({ good, faulty, outcome }) => {
    const [right, seen] = [good.y, faulty.y].map((bits) => toNumber(decode(format, bits)));
    const close = Number.isFinite(right) && Math.abs(seen - right) <= tolerance * Math.abs(right);
    return outcome !== (close ? 'masked' : 'sdc');
  });
  expect(misjudged.slice(0, 3)).toEqual([]);
});
