import { Gate } from '../../core/netlist/netlist.js';
import type { Logic } from '../severity.js';
import { STEM, UNREAD } from './codes.js';

/** Twice a node's number, plus one if it is read inverted. Node 0 is the constant zero. */
export type Literal = number;

const LOW: Literal = 0;
const HIGH: Literal = 1;

export interface Wiring {
  /** Three for each node: its select, its value when that is low, and its value when that is high. */
  readonly literals: Int32Array;
  /** A change of node n reaches `readers[readerStart[n]]` up to `readers[readerStart[n + 1]]`. */
  readonly readerStart: Int32Array;
  readonly readers: Int32Array;
  /** The one reader of each node, or `STEM` or `UNREAD`. */
  readonly onlyReader: Int32Array;
}

/** Builds a circuit from multiplexers alone, each after its inputs. */
export class Multiplexers implements Logic<Literal> {
  readonly zero = LOW;
  private readonly literals: Literal[] = [LOW, LOW, LOW];
  private readonly goldenNodes = new Set<number>();

  get count(): number {
    return this.literals.length / 3;
  }

  mux(select: Literal, low: Literal, high: Literal): Literal {
    this.literals.push(select, low, high);
    return 2 * (this.count - 1);
  }

  copy(of: Literal): Literal {
    return this.mux(LOW, of, of);
  }

  /** A node that keeps whatever it is given from outside. */
  source(): Literal {
    return this.copy(2 * this.count);
  }

  /** A copy that no change reaches. */
  golden(of: Literal): Literal {
    this.goldenNodes.add(this.count);
    return this.copy(of);
  }

  not(a: Literal): Literal {
    return a ^ 1;
  }

  and(a: Literal, b: Literal): Literal {
    return a === LOW || b === LOW ? LOW : this.mux(a, LOW, b);
  }

  or(a: Literal, b: Literal): Literal {
    return a === LOW || b === LOW ? a + b : this.mux(a, b, HIGH);
  }

  xor(a: Literal, b: Literal): Literal {
    return a === LOW || b === LOW ? a + b : this.mux(a, b, this.not(b));
  }

  /** The output of a netlist's gate. It may be one of the inputs, or its inverse. */
  gate(kind: Gate, pins: readonly Literal[]): Literal {
    switch (kind) {
      case Gate.Zero:
        return LOW;
      case Gate.One:
        return HIGH;
      case Gate.And:
      case Gate.Nand:
        return pins.reduce((a, b) => this.and(a, b)) ^ Number(kind === Gate.Nand);
      case Gate.Or:
      case Gate.Nor:
        return pins.reduce((a, b) => this.or(a, b)) ^ Number(kind === Gate.Nor);
      case Gate.Xor:
      case Gate.Xnor:
        return pins.reduce((a, b) => this.xor(a, b)) ^ Number(kind === Gate.Xnor);
      case Gate.Mux:
        return this.mux(pins[0], pins[1], pins[2]);
      case Gate.Golden:
        return this.golden(pins[0]);
      default:
        return pins[0] ^ Number(kind === Gate.Not);
    }
  }

  /** The nodes from `firstSink` on are read from outside. */
  finish(firstSink: number): Wiring {
    const readerStart = new Int32Array(this.count + 1);
    this.forEachWire((node) => readerStart[node + 1]++);
    for (let node = 0; node < this.count; node++) readerStart[node + 1] += readerStart[node];
    const readers = new Int32Array(readerStart[this.count]);
    const next = readerStart.slice();
    this.forEachWire((node, reader) => {
      readers[next[node]++] = reader;
    });
    const onlyReader = Int32Array.from({ length: this.count }, (_, node) => {
      const fanout = readerStart[node + 1] - readerStart[node];
      if (fanout > 1 || node >= firstSink) return STEM;
      return fanout === 1 ? readers[readerStart[node]] : UNREAD;
    });
    return { literals: Int32Array.from(this.literals), readerStart, readers, onlyReader };
  }

  private forEachWire(visit: (node: number, reader: number) => void): void {
    for (let reader = 1; reader < this.count; reader++) {
      if (this.goldenNodes.has(reader)) continue;
      const select = this.literals[3 * reader] >> 1;
      const low = this.literals[3 * reader + 1] >> 1;
      const high = this.literals[3 * reader + 2] >> 1;
      if (select !== 0) visit(select, reader);
      if (low !== 0 && low !== select && low !== reader) visit(low, reader);
      if (high !== 0 && high !== select && high !== low) visit(high, reader);
    }
  }
}
