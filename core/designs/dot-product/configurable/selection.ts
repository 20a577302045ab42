import { anyOf, equals, noneOf } from '../../../arithmetic/words.js';
import type { FloatFormat } from '../../../float/format.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { type Net, ONE, type Word } from '../../../netlist/netlist.js';
import type { Mode } from './modes.js';

/** A format that a lane can hold, and the net that is high while it does. */
export interface FormatChoice {
  readonly format: FloatFormat;
  readonly select: Net;
}

/** The `mode` port, decoded. A code that names no mode acts as 0. */
export class Selection {
  private readonly selects: Word;

  constructor(
    private readonly circuit: Circuit,
    readonly modes: readonly Mode[],
    port: Word,
  ) {
    const listed = modes.slice(1).map(({ code }) => equals(circuit, port, code, `mode${code}`));
    this.selects = [noneOf(circuit, listed, 'mode0'), ...listed];
  }

  /** High in the modes that pass a test. */
  when(name: string, test: (mode: Mode) => boolean): Net {
    const selects = this.selects.filter((_, index) => test(this.modes[index]));
    return selects.length === this.modes.length ? ONE : anyOf(this.circuit, selects, name);
  }

  /** A number that depends on the mode, in two's complement. */
  constant(name: string, width: number, valueIn: (mode: Mode) => number): Word {
    return Array.from({ length: width }, (_, bit) =>
      this.when(`${name}${bit}`, (mode) => ((valueIn(mode) >> bit) & 1) === 1),
    );
  }

  formats(lane: number, role: 'factor' | 'addend'): FormatChoice[] {
    const usesLane = (mode: Mode): boolean => lane < (role === 'factor' ? mode.products : mode.sums);
    const formats = new Map(this.modes.filter(usesLane).map((mode) => [mode[role].name, mode[role]]));
    return [...formats].map(([name, format]) => ({
      format,
      select: this.when(`${role}_${name}`, (mode) => usesLane(mode) && mode[role].name === name),
    }));
  }
}
