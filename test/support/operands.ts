import { ones } from '../../core/float/dyadic.js';
import { ROUNDING_MODES } from '../../core/float/format.js';

/** The legal values of a control port; undefined for an operand. */
export function controlValues(port) {
  if (port.meaning?.kind === 'rounding') return ROUNDING_MODES.map((_, code) => code);
  return port.meaning?.kind === 'mode' ? port.meaning.values : undefined;
}

/** Random bits, or runs of ones and zeros, which reach long carries and ties. */
export function awkwardBits(random, width) {
  const run = () => ones(random.below(width + 1));
  const patterns = [
    () => random.bits(width),
    run,
    () => run() ^ run(),
    () => run() ^ run() ^ run(),
    () => random.bits(width) & ~run(),
  ];
  const bits = random.pick(patterns)();
  return random.below(4) === 0 ? bits ^ ones(width) : bits;
}

/** A number whose exponent is extreme, or else within `spread` of 2^centre. */
export function awkwardFloat(random, format, centre = 0, spread = 2) {
  const top = 2 ** format.exponentBits - 1;
  const near = format.bias + centre + random.below(2 * spread + 1) - spread;
  const extreme = random.pick([0, 0, 1, 2, top - 1, top, random.below(top)]);
  const field = random.below(8) === 0 ? extreme : Math.min(Math.max(near, 0), top - 1);
  const sign = random.bits(1) << BigInt(format.width - 1);
  return sign | (BigInt(field) << BigInt(format.fractionBits)) | awkwardBits(random, format.fractionBits);
}

/** One operation whose terms overlap, cancel or just miss each other, near 1 or near the ends of the range. */
export function awkwardOperation(random, ports) {
  const formats = ports.flatMap((port) => port.meaning?.format ?? []);
  const { bias = 0, precision = 1 } = formats[0] ?? {};
  const centre = random.pick([0, 0, -bias, bias, -bias - (precision >> 1)]);
  const split = random.pick([centre >> 1, centre, 0]);
  const centres = { multiplicand: split, multiplier: centre - split, addend: centre };
  const spread = random.pick([1, 2, precision, 3 * precision]);
  const value = (port) => {
    const choices = controlValues(port);
    if (choices) return BigInt(random.pick(choices));
    const { format, role } = port.meaning ?? {};
    if (!format) return awkwardBits(random, port.nets.length);
    let bits = 0n;
    for (let used = format.width; used <= port.nets.length; used += format.width) {
      bits =
        (bits << BigInt(format.width)) |
        awkwardFloat(random, format, centres[role], role === 'addend' ? spread : Math.min(spread, precision));
    }
    return bits;
  };
  return Object.fromEntries(ports.map((port) => [port.name, value(port)]));
}

/** Every combination of the operand ports, in blocks. Control ports are crossed in while the total stays under `most`, else random. */
export function* everyOperation(random, ports, most) {
  let total = ports.reduce((count, port) => count * (controlValues(port) ? 1 : 2 ** port.nets.length), 1);
  if (total > 2 ** 21) throw new Error(`${total} operand combinations are too many for an exhaustive test`);
  const axes = ports.map((port) => {
    const choices = controlValues(port);
    if (!choices) return { name: port.name, size: 2 ** port.nets.length, value: BigInt };
    if (total * choices.length > most)
      return { name: port.name, size: 1, value: () => BigInt(random.pick(choices)) };
    total *= choices.length;
    return { name: port.name, size: choices.length, value: (index) => BigInt(choices[index]) };
  });
  for (let first = 0; first < total; first += 8192) {
    yield Array.from({ length: Math.min(8192, total - first) }, (_, offset) => {
      const operation = {};
      let rest = first + offset;
      for (const { name, size, value } of axes) {
        operation[name] = value(rest % size);
        rest = Math.floor(rest / size);
      }
      return operation;
    });
  }
}
