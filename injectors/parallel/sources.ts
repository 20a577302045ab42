import { ZERO } from '../../core/netlist/netlist.js';
import * as code from './codes.js';
import type { Fanout, Node } from './nodes.js';

// A source is a set of nodes, its seeds, that flip together. Most have a window: a few steps after which
// only the nodes x and y can still differ. In each lane the verdict is then that of x, of y or of the pair,
// which are sources too. So all the faults in a full adder share one simulation of its sum and carry.

const MOST_STEPS = 16;
/** A pair leads to a further pair only so many times, or a long chain would make one for every two nodes. */
const MOST_GENERATIONS = 8;

export interface Sources {
  /** Each source comes before those on which it depends. Source 0 flips nothing. */
  readonly table: Int32Array;
  /** The seeds and the steps of all sources. */
  readonly pool: Int32Array;
  /** The source that flips a node alone, or 0. */
  readonly ofNode: Int32Array;
  /** The source of each set of seeds that was asked for. */
  readonly ofRequest: Int32Array;
}

interface Window {
  readonly steps: readonly Node[];
  readonly frontier: readonly Node[];
}

export function planSources(fanout: Fanout, requests: readonly (readonly Node[])[]): Sources {
  const nodes = fanout.start.length - 1;
  const seedsOf: (readonly Node[])[] = [[]];
  const generationOf = [0];
  const ofNode = new Int32Array(nodes);
  const ofSet = new Map<string, number>();
  const intern = (seeds: readonly Node[], generation: number): number => {
    const known = seeds.length === 1 ? ofNode[seeds[0]] : ofSet.get(seeds.join());
    if (known) return known;
    if (seeds.length === 1) ofNode[seeds[0]] = seedsOf.length;
    else ofSet.set(seeds.join(), seedsOf.length);
    generationOf.push(generation);
    return seedsOf.push(seeds) - 1;
  };
  const ofRequest = Int32Array.from(requests, (seeds) => intern(seeds.toSorted(ascending), 0));

  const rows: number[] = [];
  const pool: number[] = [];
  for (let source = 0; source < seedsOf.length; source++) {
    const generation = generationOf[source];
    const widest = generation < MOST_GENERATIONS && ofSet.size < nodes + requests.length ? 2 : 1;
    const window = findWindow(fanout, seedsOf[source], widest);
    const [x = ZERO, y = ZERO] = window?.frontier.toSorted(ascending) ?? [];
    rows.push(pool.length, pool.push(...seedsOf[source]), pool.push(...(window?.steps ?? [])));
    rows.push(window ? x : code.NO_WINDOW, y);
    rows.push(x && intern([x], 0), y && intern([y], 0), y && intern([x, y], generation + 1));
  }

  const firstReader = Int32Array.from(seedsOf, (seeds) =>
    Math.min(nodes, ...seeds.map((seed) => readersOf(fanout, seed)[0] ?? nodes)),
  );
  firstReader[0] = -1;
  return inOrder(
    { table: Int32Array.from(rows), pool: Int32Array.from(pool), ofNode, ofRequest },
    firstReader,
  );
}

/** The fewest steps after which no more than `widest` nodes differ, none of them yet read. */
function findWindow(fanout: Fanout, seeds: readonly Node[], widest: number): Window | undefined {
  const { start, readers } = fanout;
  const firstVerdict = start.length - 1 - code.VERDICT_PLANES;
  const steps: Node[] = [];
  let frontier = seeds.filter((seed) => start[seed + 1] > start[seed]);
  if (frontier.length === 0) return { steps, frontier };
  if (frontier.some((seed) => start[seed + 1] - start[seed] > MOST_STEPS)) return undefined;
  for (let last = 0; steps.length < MOST_STEPS; ) {
    last = nextReader(fanout, frontier, last);
    if (last >= firstVerdict) return undefined;
    steps.push(last);
    frontier.push(last);
    frontier = frontier.filter(
      (node) => start[node + 1] > start[node] && readers[start[node + 1] - 1] > last,
    );
    if (frontier.length <= widest && frontier.every((node) => readers[start[node]] > last)) {
      return { steps, frontier };
    }
  }
  return undefined;
}

function nextReader({ start, readers }: Fanout, frontier: readonly Node[], after: Node): Node {
  let next = start.length;
  for (const node of frontier) {
    let at = start[node];
    while (readers[at] <= after) at++;
    next = Math.min(next, readers[at]);
  }
  return next;
}

function readersOf({ start, readers }: Fanout, node: Node): Int32Array {
  return readers.subarray(start[node], start[node + 1]);
}

function inOrder(sources: Sources, keys: Int32Array): Sources {
  const order = Int32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b] || a - b);
  const place = new Int32Array(order.length);
  order.forEach((source, index) => {
    place[source] = index;
  });
  const table = new Int32Array(sources.table.length);
  sources.table.forEach((value, at) => {
    const field = at % code.SOURCE_FIELDS;
    const row = place[(at - field) / code.SOURCE_FIELDS];
    table[row * code.SOURCE_FIELDS + field] = field >= code.SOURCE_ONLY_X ? place[value] : value;
  });
  return {
    table,
    pool: sources.pool,
    ofNode: sources.ofNode.map((source) => place[source]),
    ofRequest: sources.ofRequest.map((source) => place[source]),
  };
}

function ascending(a: number, b: number): number {
  return a - b;
}
