import { expect, test } from 'vitest';
import { assembleCircuit } from '../../checkers/assemble.js';
import { fma } from '../../core/designs/fma/fma.js';
import { decode } from '../../core/float/encoding.js';
import { parseFormat, ROUNDING_MODES } from '../../core/float/format.js';
import { exactProduct, roundedSum } from '../../core/float/reference.js';
import { settle } from '../../core/simulation/simulate.js';

const LANE_NUMBER = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

// Many factor pairs share a product, so the exact model runs once for each product and addend.
function expectations(format) {
  const numbers = Array.from({ length: 256 }, (_, bits) => decode(format, BigInt(bits)));
  const known = new Map();
  return (a, b, rm) => {
    const product = exactProduct(numbers[a], numbers[b]);
    const key = `${rm} ${product.kind} ${product.negative} ${product.signalling} ${product.value?.mantissa} ${product.value?.exponent}`;
    if (!known.has(key)) {
      const results = numbers.map((c) => roundedSum(format, [product, c], ROUNDING_MODES[rm]));
      known.set(
        key,
        Uint16Array.from(results, ({ bits, flags }) => Number(bits) | (flags << 8)),
      );
    }
    return known.get(key);
  };
}

test.each([
  ['e5m2', 'near_even'],
  ['e4m3', 'near_even'],
  ['e5m2', 'other'],
  ['e4m3', 'other'],
])('%s equals the exact model on all 2^24 triples with no alarm, in %s rounding', (name, modes) => {
  const { netlist } = assembleCircuit({ design: fma, format: name, protection: 'full', stages: 0 });
  const expected = expectations(parseFormat(name));
  const outputs = [...netlist.outputs, netlist.alarm].flatMap(({ nets }) => nets);
  const values = new Int32Array(netlist.kinds.length);
  const planes = new Int32Array(29);
  const wrong = [];
  for (let first = 0; first < 2 ** 24 && wrong.length < 3; first += 32) {
    const [a, b, c] = [first >> 16, (first >> 8) & 255, first & 255];
    const rm = modes === 'near_even' ? 0 : 1 + ((a + (a >> 2) + b) % 4);
    const inputs = a | (b << 8) | (c << 16) | (rm << 24);
    for (let bit = 0; bit < 27; bit++) planes[bit] = LANE_NUMBER[bit - 16] ?? -((inputs >> bit) & 1);
    settle(netlist, { count: 32, words: 1, planes }, 0, values);
    const wanted = expected(a, b, rm);
    for (let lane = 0; lane < 32; lane++) {
      let seen = 0;
      for (let bit = 0; bit < outputs.length; bit++) seen |= ((values[outputs[bit]] >> lane) & 1) << bit;
      if (seen !== wanted[c + lane]) wrong.push({ a, b, c: c + lane, rm, seen });
    }
  }
  expect(wrong).toEqual([]);
});
