import { Gate, type Net } from '../../netlist/netlist.js';

/** Twice a node's number, plus one for its complement. */
export type Literal = number;

/** A node's function of a few earlier nodes. Row r of the table has leaf i at bit i of r. */
export interface Cut {
  readonly leaves: readonly number[];
  readonly table: number;
}

export const MOST_LEAVES = 4;
const MOST_CUTS = 14;

/** The table that is true in every row. */
export function allRows(leaves: number): number {
  return 2 ** (2 ** leaves) - 1;
}

/** One block's logic as two-input ANDs and inversions. Equal nodes stay apart, as deliberate copies must. */
export class AndGraph {
  /** Empty for a node that stands for a net from outside. */
  readonly fanins: Literal[][] = [];
  readonly cuts: Cut[][] = [];
  readonly outside = new Map<number, Net>();
  depth = 0;
  private readonly levels: number[] = [];

  input(net: Net): Literal {
    this.outside.set(this.fanins.length, net);
    this.cuts.push([]);
    this.levels.push(0);
    return 2 * (this.fanins.push([]) - 1);
  }

  gate(kind: Gate, inputs: readonly Literal[]): Literal {
    const and = (a: Literal, b: Literal): Literal => this.and(a, b);
    const or = (a: Literal, b: Literal): Literal => and(a ^ 1, b ^ 1) ^ 1;
    const xor = (a: Literal, b: Literal): Literal => or(and(a, b ^ 1), and(a ^ 1, b));
    if (kind === Gate.Mux) return or(and(inputs[0] ^ 1, inputs[1]), and(inputs[0], inputs[2]));
    const join =
      kind === Gate.And || kind === Gate.Nand ? and : kind === Gate.Or || kind === Gate.Nor ? or : xor;
    const tree = (part: readonly Literal[]): Literal =>
      part.length === 1
        ? part[0]
        : join(tree(part.slice(0, part.length >> 1)), tree(part.slice(part.length >> 1)));
    return (
      tree(inputs) ^
      Number(kind === Gate.Not || kind === Gate.Nand || kind === Gate.Nor || kind === Gate.Xnor)
    );
  }

  private and(a: Literal, b: Literal): Literal {
    const found = new Map<string, Cut>();
    const others = this.cutsOf(b);
    for (const left of this.cutsOf(a)) {
      for (const right of others) {
        const leaves = [...left.leaves, ...right.leaves.filter((leaf) => !left.leaves.includes(leaf))];
        if (leaves.length > MOST_LEAVES) continue;
        const key = leaves.sort((x, y) => x - y).join();
        if (!found.has(key))
          found.set(key, { leaves, table: widened(left, leaves) & widened(right, leaves) });
      }
    }
    this.cuts.push([...found.values()].sort((x, y) => x.leaves.length - y.leaves.length).slice(0, MOST_CUTS));
    const level = 1 + Math.max(this.levels[a >> 1], this.levels[b >> 1]);
    this.levels.push(level);
    this.depth = Math.max(this.depth, level);
    return 2 * (this.fanins.push([a, b]) - 1);
  }

  private cutsOf(literal: Literal): Cut[] {
    const cuts = [{ leaves: [literal >> 1], table: 0b10 }, ...this.cuts[literal >> 1]];
    return literal & 1
      ? cuts.map(({ leaves, table }) => ({ leaves, table: table ^ allRows(leaves.length) }))
      : cuts;
  }
}

/** A cut's table over more leaves. */
function widened(cut: Cut, leaves: readonly number[]): number {
  const positions = cut.leaves.map((leaf) => leaves.indexOf(leaf));
  let table = 0;
  for (let row = 0; row < 1 << leaves.length; row++) {
    let narrow = 0;
    for (let leaf = 0; leaf < positions.length; leaf++) narrow |= ((row >> positions[leaf]) & 1) << leaf;
    table |= ((cut.table >> narrow) & 1) << row;
  }
  return table;
}
