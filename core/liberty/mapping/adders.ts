import { type AndGraph, allRows, type Literal } from './and-graph.js';
import type { Pattern } from './patterns.js';

/** Two nodes that one cell can compute from the same leaves. */
export interface Adder {
  readonly leaves: readonly number[];
  readonly nodes: readonly number[];
  /** The ways to connect a cell, each with the literal that each of its outputs gives. */
  readonly ways: readonly { readonly pattern: Pattern; readonly outputs: readonly Literal[] }[];
}

/**
 * Places for cells with two outputs and at least `fewestLeaves` inputs, the widest first. A place counts
 * only if the cell replaces all the logic between its leaves and its outputs.
 */
export function findAdders(
  graph: AndGraph,
  patterns: readonly Pattern[],
  required: readonly Literal[],
  fewestLeaves: number,
): Adder[] {
  const widths = new Set(patterns.map(({ pins }) => pins.length).filter((width) => width >= fewestLeaves));
  const readers = new Int32Array(graph.fanins.length);
  for (const literal of [...graph.fanins.flat(), ...required]) readers[literal >> 1]++;

  const groups = new Map<string, { leaves: readonly number[]; byTable: Map<number, Literal> }>();
  graph.cuts.forEach((cuts, node) => {
    for (const { leaves, table } of cuts) {
      if (!widths.has(leaves.length)) continue;
      const group = groups.get(leaves.join()) ?? { leaves, byTable: new Map() };
      groups.set(leaves.join(), group);
      group.byTable.set(table, 2 * node).set(table ^ allRows(leaves.length), 2 * node + 1);
    }
  });

  const taken = new Set<number>();
  const adders: Adder[] = [];
  const candidates = [...groups.values()].filter(({ byTable }) => byTable.size > 2);
  for (const { leaves, byTable } of candidates.sort((a, b) => b.leaves.length - a.leaves.length)) {
    const ways = patterns
      .filter(
        ({ pins, tables }) => pins.length === leaves.length && tables.every((table) => byTable.has(table)),
      )
      .map((pattern) => ({ pattern, outputs: pattern.tables.map((table) => byTable.get(table) ?? 0) }));
    for (const { outputs } of ways) {
      const nodes = outputs.map((literal) => literal >> 1);
      const replaced = exclusiveCone(graph, nodes, leaves, readers);
      if (!replaced || replaced.some((node) => taken.has(node))) continue;
      for (const node of replaced) taken.add(node);
      adders.push({
        leaves,
        nodes,
        ways: ways.filter((way) => way.outputs.every((literal, index) => literal >> 1 === nodes[index])),
      });
    }
  }
  return adders;
}

/** The nodes from `roots` back to `leaves`, if other logic reads both roots and nothing else among them. */
function exclusiveCone(
  graph: AndGraph,
  roots: readonly number[],
  leaves: readonly number[],
  readers: Int32Array,
): number[] | undefined {
  const readsWithin = new Map(roots.map((root) => [root, 0]));
  for (const node of readsWithin.keys()) {
    for (const literal of graph.fanins[node]) {
      const fanin = literal >> 1;
      if (!leaves.includes(fanin)) readsWithin.set(fanin, (readsWithin.get(fanin) ?? 0) + 1);
    }
  }
  const exclusive = [...readsWithin].every(([node, reads]) => roots.includes(node) === readers[node] > reads);
  return exclusive && roots[0] !== roots[1] ? [...readsWithin.keys()] : undefined;
}
