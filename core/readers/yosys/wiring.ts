import { InputError, type Location } from '../../errors.js';
import { Graph, type Node } from '../../netlist/graph.js';
import { type Net, ONE, ZERO } from '../../netlist/netlist.js';
import { MOST_NODES, tooLarge } from '../imported.js';
import type { Bit } from './design.js';

/** A net, or, below zero, a wire whose driver may not be known yet. */
export type Signal = number;

interface Wire {
  readonly name: string;
  readonly where: Location;
  /** An unconnected pin, which may stay undriven as long as no output depends on it. */
  readonly open: boolean;
  driver?: Signal;
}

const UNKNOWN: Signal = -1;
const FLOATING: Signal = -2;
const CONSTANTS = { 0: ZERO, 1: ONE, x: UNKNOWN, z: FLOATING } as const;

export function constantSignal(bit: Exclude<Bit, number>): Signal {
  return CONSTANTS[bit];
}

/** A graph whose nodes may read wires. `resolve` then replaces each wire with the net that drives it. */
export class Wiring {
  readonly graph: Graph;
  readonly warnings: string[] = [];
  private readonly wires: Wire[] = [];
  private readonly unknownReaders: string[] = [];

  constructor(
    name: string,
    private readonly file: string | undefined,
  ) {
    this.graph = new Graph(name);
    this.wire('x', {});
    this.wire('z', {});
  }

  get nodes(): Node[] {
    return this.graph.nodes;
  }

  wire(name: string, where: Location, open = false): Signal {
    if (this.wires.length > 2 * MOST_NODES) throw tooLarge(this.file);
    return -this.wires.push({ name, where, open });
  }

  add(node: Node): Net {
    if (this.graph.nodes.length > MOST_NODES) throw tooLarge(this.file);
    return this.graph.add(node);
  }

  drive(signal: Signal, driver: Signal, name: string, where: Location): void {
    if (signal >= FLOATING || this.wires[~signal].driver !== undefined) {
      throw new InputError(
        `net "${name}" is driven twice. Keep one driver, or choose with a multiplexer.`,
        where,
      );
    }
    this.wires[~signal].driver = driver;
  }

  /** The net that drives a signal, if one does. */
  netOf(signal: Signal): Net | undefined {
    const source = this.source(signal);
    return source >= 0 ? source : undefined;
  }

  isDriven(signal: Signal): boolean {
    return signal >= FLOATING || this.wires[~signal].driver !== undefined;
  }

  /** The wires with no driver yet that a gate, an output or one of `others` depends on. */
  undrivenSources(others: readonly Signal[]): Set<Signal> {
    const { nodes, outputs } = this.graph;
    const read = [
      ...others,
      ...nodes.flatMap((node) => node.fanins),
      ...outputs.flatMap((port) => port.nets),
    ];
    return new Set(read.map((signal) => this.source(signal)).filter((source) => source < FLOATING));
  }

  resolve(): void {
    const { graph } = this;
    const openPins: [Net, Wire][] = [];
    graph.nodes.forEach((node, net) => {
      node.fanins = node.fanins.map((signal) => {
        const source = this.source(signal);
        if (source === UNKNOWN) this.unknownReaders.push(node.name);
        else if (this.wires[~source]?.open) openPins.push([net, this.wires[~source]]);
        else return this.required(signal, node.name);
        return ZERO;
      });
    });
    graph.outputs = graph.outputs.map(({ name, nets }) => ({
      name,
      nets: nets.map((bit) => this.required(bit, name)),
    }));
    const live = graph.cone(graph.roots());
    for (const [net, { name, where }] of openPins) {
      if (live[net])
        throw new InputError(`pin "${name}" is undriven, but an output depends on it. Connect it.`, where);
    }
    const [first, ...others] = this.unknownReaders;
    if (first === undefined) return;
    const more = others.length > 0 ? ` and ${others.length} more inputs of gates` : '';
    this.warnings.push(`the don't-care value x is taken as 0 at "${first}"${more}.`);
  }

  /** The net that drives a signal which `reader` cannot do without. */
  required(signal: Signal, reader: string): Net {
    const source = this.source(signal);
    if (source >= 0) return source;
    const { file } = this;
    if (source === FLOATING) {
      throw new InputError(
        `"${reader}" can be z, so it is tri-state. Replace the shared net with a multiplexer.`,
        { file },
      );
    }
    if (source === UNKNOWN)
      throw new InputError(`"${reader}" is undriven: it is always x. Give it a value.`, { file });
    const { name, where } = this.wires[~source];
    const by = name === reader ? '' : `, but "${reader}" reads it`;
    throw new InputError(`net "${name}" is undriven${by}. Drive it, or tie it to a constant.`, where);
  }

  /** Follows assignments back to a net or to a wire with no driver. */
  private source(signal: Signal): Signal {
    const path: Wire[] = [];
    let source = signal;
    while (source < 0) {
      const wire = this.wires[~source];
      if (wire.driver === undefined) break;
      if (path.push(wire) > this.wires.length) {
        throw new InputError(
          `combinational loop through "${wire.name}", which is assigned to itself. Drive it.`,
          wire.where,
        );
      }
      source = wire.driver;
    }
    for (const wire of path) wire.driver = source;
    return source;
  }
}
