import type { Adder } from './adders.js';
import { type AndGraph, allRows, type Literal } from './and-graph.js';
import type { Pattern, Patterns } from './patterns.js';

/** One cell of a cover. */
export interface Placed {
  readonly pattern: Pattern;
  readonly inputs: readonly Literal[];
  readonly outputs: readonly Literal[];
}

const FLOW_PASSES = 3;
const EXACT_PASSES = 2;
// Exact areas recurse, and take time in proportion to depth.
const DEEPEST_EXACT = 400;

/**
 * The cells, each after its inputs, that give the required literals in the least area found. This is
 * the usual cut-based mapping: first by area flow, then by exact local area.
 */
export function cover(
  graph: AndGraph,
  patterns: Patterns,
  required: readonly Literal[],
  adders: readonly Adder[],
): Placed[] {
  const search = new Cover(graph, patterns, required, adders);
  for (let pass = 0; pass < FLOW_PASSES; pass++) search.chooseByFlow();
  for (let pass = 0; pass < EXACT_PASSES && graph.depth <= DEEPEST_EXACT; pass++) search.chooseByExactArea();
  return search.placed();
}

function place(pattern: Pattern, leaves: readonly number[], outputs: readonly Literal[]): Placed {
  return {
    pattern,
    inputs: leaves.map((leaf, index) => 2 * leaf + ((pattern.inverted >> index) & 1)),
    outputs,
  };
}

function cheapest(
  options: readonly Placed[],
  costOf: (option: Placed) => number,
): [Placed | undefined, number] {
  let best: [Placed | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
  for (const option of options) {
    const cost = costOf(option);
    if (cost < best[1]) best = [option, cost];
  }
  return best;
}

class Cover {
  /** By literal. A net from outside needs no cell. */
  private readonly chosen: (Placed | undefined)[];
  private readonly options: Placed[][];
  private readonly inverters: Placed[];
  private readonly readers: Int32Array;
  /** The area behind each literal, shared among its readers. */
  private readonly flow: Float64Array;
  private readonly expectedReaders: Float64Array;
  private readonly adderOf = new Map<number, Adder>();

  constructor(
    private readonly graph: AndGraph,
    patterns: Patterns,
    private readonly required: readonly Literal[],
    adders: readonly Adder[],
  ) {
    const literals = 2 * graph.fanins.length;
    this.inverters = Array.from({ length: literals }, (_, literal) => ({
      pattern: patterns.inverter,
      inputs: [literal ^ 1],
      outputs: [literal],
    }));
    this.chosen = this.inverters.map((inverter, literal) => (literal & 1 ? inverter : undefined));
    this.options = this.inverters.map((_, literal) =>
      graph.cuts[literal >> 1].flatMap(({ leaves, table }) =>
        patterns
          .matching(leaves.length, literal & 1 ? table ^ allRows(leaves.length) : table)
          .map((pattern) => place(pattern, leaves, [literal])),
      ),
    );
    for (const [node, fanins] of graph.fanins.entries()) {
      // The AND of a net with itself has only a one-leaf cut, which no cell need match.
      if (fanins.length === 0 || fanins[0] >> 1 !== fanins[1] >> 1) continue;
      const table = 1 << ((~fanins[0] & 1) + 2 * (~fanins[1] & 1));
      for (const phase of [0, 1]) {
        const matches = patterns.matching(2, phase ? table ^ allRows(2) : table);
        this.options[2 * node + phase].push(
          ...matches.map((pattern) => place(pattern, [fanins[0] >> 1, fanins[0] >> 1], [2 * node + phase])),
        );
      }
    }
    this.readers = new Int32Array(literals);
    this.flow = new Float64Array(literals);
    this.expectedReaders = new Float64Array(literals);
    for (const literal of [...graph.fanins.flat(), ...required]) {
      this.expectedReaders[literal]++;
      this.expectedReaders[literal ^ 1]++;
    }
    for (const adder of adders) for (const node of adder.nodes) this.adderOf.set(node, adder);
  }

  chooseByFlow(): void {
    const { flow, chosen, expectedReaders } = this;
    const flowOf = ({ pattern, inputs, outputs }: Placed): number =>
      inputs.reduce((total, input) => total + flow[input], pattern.area) / outputs.length;
    this.graph.fanins.forEach((fanins, node) => {
      const adder = this.adderOf.get(node);
      if (adder && node === Math.min(...adder.nodes)) {
        const ways = adder.ways.map(({ pattern, outputs }) => place(pattern, adder.leaves, outputs));
        const [way = ways[0]] = cheapest(ways, flowOf);
        for (const output of way.outputs) [this.options[output], this.options[output ^ 1]] = [[way], []];
      }
      const costs =
        fanins.length > 0 ? this.choose(node, flowOf, [false, false]) : [0, this.inverters[0].pattern.area];
      for (const literal of [2 * node, 2 * node + 1])
        flow[literal] = costs[literal & 1] / Math.max(1, expectedReaders[literal]);
    });
    this.readers.fill(0);
    for (const literal of this.required) this.readers[literal]++;
    for (const { inputs } of this.placed()) for (const input of inputs) this.readers[input]++;
    chosen.forEach((_, literal) => {
      expectedReaders[literal] = (expectedReaders[literal] + 2 * this.readers[literal]) / 3;
    });
  }

  chooseByExactArea(): void {
    const { readers, chosen } = this;
    const areaOf = (option: Placed): number => {
      const area = this.count(option, 1);
      this.count(option, -1);
      return area;
    };
    // An inverter reads the other phase, so it lets go first and takes hold last.
    const invertersFirst = (node: number): Literal[] =>
      chosen[2 * node] === this.inverters[2 * node] ? [2 * node, 2 * node + 1] : [2 * node + 1, 2 * node];
    this.graph.fanins.forEach((fanins, node) => {
      if (fanins.length === 0 || this.adderOf.has(node)) return;
      for (const literal of invertersFirst(node)) if (readers[literal] > 0) this.count(chosen[literal], -1);
      this.choose(node, areaOf, [readers[2 * node] > 0, readers[2 * node + 1] > 0]);
      for (const literal of invertersFirst(node).reverse())
        if (readers[literal] > 0) this.count(chosen[literal], 1);
    });
  }

  placed(): Placed[] {
    const cells = new Set<Placed>();
    const stack = [...this.required];
    while (stack.length > 0) {
      const cell = this.chosen[stack[stack.length - 1]];
      const waiting = cell?.inputs.find((input) => this.chosen[input] && !cells.has(this.chosen[input]));
      if (waiting !== undefined) stack.push(waiting);
      else if (stack.pop() !== undefined && cell) cells.add(cell);
    }
    return [...cells];
  }

  /** Picks a cell for each phase of a node, or an inverter after the other phase, and gives their costs. */
  private choose(node: number, costOf: (option: Placed) => number, read: readonly boolean[]): number[] {
    const best = [0, 1].map((phase) => cheapest(this.options[2 * node + phase], costOf));
    const costs = best.map(([, cost]) => cost);
    const dearer = costs[0] > costs[1] ? 0 : 1;
    // If the cheaper phase is needed anyway, its inverse costs the inverter alone.
    const byInverter = this.inverters[0].pattern.area + (read[1 - dearer] ? 0 : costs[1 - dearer]);
    for (const phase of [0, 1]) this.chosen[2 * node + phase] = best[phase][0];
    if (byInverter < costs[dearer]) {
      this.chosen[2 * node + dearer] = this.inverters[2 * node + dearer];
      costs[dearer] = byInverter;
    }
    return costs;
  }

  /** Adds a cell to the cover or takes it out, with all that only it needs, and gives their area. */
  private count(cell: Placed | undefined, step: 1 | -1): number {
    if (!cell) return 0;
    let area = cell.pattern.area;
    for (const input of cell.inputs) {
      this.readers[input] += step;
      const source = this.chosen[input];
      const lastOrFirst = this.readers[input] === (step === 1 ? 1 : 0);
      if (lastOrFirst && !source?.outputs.some((output) => output !== input && this.readers[output] > 0)) {
        area += this.count(source, step);
      }
    }
    return area;
  }
}
