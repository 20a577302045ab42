import { parseFormat } from '../../core/float/format.js';

export function plainPort(name, width, meaning?) {
  return { name, nets: Array.from({ length: width }, (_, bit) => bit), meaning };
}

export function floatPort(name, formatName, role, count = 1) {
  const format = parseFormat(formatName);
  return plainPort(name, format.width * count, { kind: 'float', format, role });
}

/** The inputs of an IEEE FMA, without its gates. */
export function fmaInputs(format) {
  return [
    floatPort('a', format, 'multiplicand'),
    floatPort('b', format, 'multiplier'),
    floatPort('c', format, 'addend'),
    plainPort('rm', 3, { kind: 'rounding' }),
    plainPort('op', 2, { kind: 'mode', values: [0, 1, 2, 3] }),
  ];
}
