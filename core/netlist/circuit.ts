import { Graph } from './graph.js';
import { type Block, Gate, type Net, ONE, type PortMeaning, Role, type Word, ZERO } from './netlist.js';
import { unitDelay } from './unit-gates.js';

export interface Register {
  readonly value: Word;
  /** Sets what the register takes at each clock. Until then it holds its value. */
  load(next: Word): void;
}

interface Place {
  readonly path: string;
  readonly block: Block;
  readonly role: Role;
  /** The gates of this block by function. Equal gates merge within a block, never between blocks. */
  readonly built: Map<number | string, Net>;
}

/** Adds named gates to one block of a graph, folding constants as it goes. */
export class Circuit {
  private constructor(
    readonly graph: Graph,
    private readonly place: Place,
    private readonly arrivals: number[],
  ) {}

  static create(name: string): Circuit {
    return Circuit.on(new Graph(name));
  }

  /** `arrivals` says when the graph's existing nets settle. */
  static on(graph: Graph, arrivals: number[] = []): Circuit {
    return new Circuit(
      graph,
      { path: '', block: graph.block('top'), role: Role.Cell, built: new Map() },
      arrivals,
    );
  }

  /** A block: the unit in which outcomes and costs are reported. */
  block(name: string): Circuit {
    return this.enterBlock(name, this.place.block.checker, this.place.role);
  }

  /** A block that exists only to detect faults, as do the blocks within it. */
  checkerBlock(name: string): Circuit {
    return this.enterBlock(name, true, this.place.role);
  }

  /** A block of measuring logic, which is not hardware. */
  observerBlock(name: string): Circuit {
    return this.enterBlock(name, false, Role.Observer);
  }

  /** A further level of names within the same block. */
  scope(name: string): Circuit {
    return new Circuit(this.graph, { ...this.place, path: `${this.place.path}${name}/` }, this.arrivals);
  }

  input(name: string, width: number, meaning?: PortMeaning): Word {
    return this.graph.addInput(name, width, meaning);
  }

  output(name: string, nets: Word, meaning?: PortMeaning): void {
    this.graph.outputs.push({ name, nets, meaning });
  }

  /** Flip-flops that start at zero, for designs with state. Pipeline registers are placed automatically. */
  register(name: string, width: number): Register {
    const value = Array.from({ length: width }, (_, bit) =>
      this.add(Gate.Dff, [this.graph.nodes.length], width === 1 ? name : `${name}${bit}`),
    );
    const load = (next: Word): void => {
      if (next.length !== width) throw new Error(`register ${name} has ${width} bits, not ${next.length}`);
      value.forEach((net, bit) => {
        this.graph.nodes[net].fanins = [next[bit]];
      });
    };
    return { value, load };
  }

  /** When a net settles, in unit-gate delays, so that trees can take late signals last. */
  arrival(net: Net): number {
    return this.arrivals[net] ?? 0;
  }

  not(a: Net, name = 'not'): Net {
    if (a === ZERO || a === ONE) return a === ZERO ? ONE : ZERO;
    const node = this.graph.nodes[a];
    if (node?.kind === Gate.Not && node.block === this.place.block) return node.fanins[0];
    return this.gate(Gate.Not, [a], name);
  }

  and(a: Net, b: Net, name = 'and'): Net {
    if (a === ZERO || b === ZERO) return ZERO;
    if (a === ONE || a === b) return b;
    return b === ONE ? a : this.gate(Gate.And, [a, b], name);
  }

  or(a: Net, b: Net, name = 'or'): Net {
    if (a === ONE || b === ONE) return ONE;
    if (a === ZERO || a === b) return b;
    return b === ZERO ? a : this.gate(Gate.Or, [a, b], name);
  }

  xor(a: Net, b: Net, name = 'xor'): Net {
    if (a === b) return ZERO;
    if (a === ZERO || b === ZERO) return a === ZERO ? b : a;
    if (a === ONE || b === ONE) return this.not(a === ONE ? b : a, name);
    return this.gate(Gate.Xor, [a, b], name);
  }

  nand(a: Net, b: Net, name = 'nand'): Net {
    return folds(a, b) ? this.not(this.and(a, b), name) : this.gate(Gate.Nand, [a, b], name);
  }

  nor(a: Net, b: Net, name = 'nor'): Net {
    return folds(a, b) ? this.not(this.or(a, b), name) : this.gate(Gate.Nor, [a, b], name);
  }

  xnor(a: Net, b: Net, name = 'xnor'): Net {
    if (a === ONE || b === ONE) return a === ONE ? b : a;
    return folds(a, b) ? this.not(this.xor(a, b), name) : this.gate(Gate.Xnor, [a, b], name);
  }

  /** `a` and not `b`. */
  andNot(a: Net, b: Net, name = 'and'): Net {
    return this.and(a, this.not(b), name);
  }

  mux(select: Net, low: Net, high: Net, name = 'mux'): Net {
    if (select === ZERO || low === high) return low;
    if (select === ONE) return high;
    if (low === ZERO) return this.and(select, high, name);
    if (high === ONE) return this.or(select, low, name);
    if (high === ZERO) return this.andNot(low, select, name);
    if (low === ONE) return this.or(this.not(select), high, name);
    return this.gate(Gate.Mux, [select, low, high], name);
  }

  /** A gate exactly as given, with no folding. */
  gate(kind: Gate, fanins: Net[], name: string): Net {
    const key = keyOf(kind, fanins);
    const existing = this.place.built.get(key);
    if (existing !== undefined) return existing;
    let latest = 0;
    for (const fanin of fanins) {
      if (!this.graph.nodes[fanin]) throw new Error(`gate ${this.place.path}${name} reads a missing net`);
      latest = Math.max(latest, this.arrival(fanin));
    }
    const net = this.add(kind, fanins, name);
    this.arrivals[net] = kind === Gate.Dff ? 0 : latest + unitDelay(kind, fanins.length);
    this.place.built.set(key, net);
    return net;
  }

  private add(kind: Gate, fanins: Net[], name: string): Net {
    const { path, block, role } = this.place;
    return this.graph.add({ kind, role, fanins, name: path + name, block });
  }

  private enterBlock(name: string, checker: boolean, role: Role): Circuit {
    const path = this.place.path + name;
    const place = { path: `${path}/`, block: this.graph.block(path, checker), role, built: new Map() };
    return new Circuit(this.graph, place, this.arrivals);
  }
}

const NETS_IN_A_KEY = 2 ** 24;

/** Equal for equal gates. Most have two inputs, and a number is a much cheaper key than text. */
function keyOf(kind: Gate, fanins: Word): number | string {
  const [low, high] = [Math.min(fanins[0], fanins[1]), Math.max(fanins[0], fanins[1])];
  if (fanins.length !== 2 || high >= NETS_IN_A_KEY) return `${kind} ${fanins}`;
  return (kind * NETS_IN_A_KEY + high) * NETS_IN_A_KEY + low;
}

function folds(a: Net, b: Net): boolean {
  return a <= ONE || b <= ONE || a === b;
}
