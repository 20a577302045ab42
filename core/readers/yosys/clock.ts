import { InputError } from '../../errors.js';
import type { Graph } from '../../netlist/graph.js';
import { Gate, type Net } from '../../netlist/netlist.js';
import type { Clock, Reset } from '../imported.js';

/** A net that acts on a flip-flop when it is high, or when it is low. */
export interface ControlNet {
  readonly flipFlop: Net;
  readonly net: Net;
  readonly activeHigh: boolean;
}

/** For each net that only buffers and inverters part from an input: that input, and whether it is inverted. */
export type Origins = ReadonlyMap<Net, { readonly input: Net; readonly inverted: boolean }>;

export function traceOrigins({ nodes, inputs }: Graph): Origins {
  const followers: Net[][] = [];
  nodes.forEach(({ kind, fanins }, net) => {
    if (kind !== Gate.Buf && kind !== Gate.Not) return;
    followers[fanins[0]] ??= [];
    followers[fanins[0]].push(net);
  });
  const origins = new Map(
    inputs.flatMap(({ nets }) => nets.map((input) => [input, { input, inverted: false }])),
  );
  // A Map's iterator also visits the entries that are added on the way.
  for (const [net, { input, inverted }] of origins) {
    for (const next of followers[net] ?? [])
      origins.set(next, { input, inverted: inverted !== (nodes[next].kind === Gate.Not) });
  }
  return origins;
}

/** The one clock, and the nets of its tree, the input included. */
export function findClock(
  graph: Graph,
  origins: Origins,
  pins: readonly ControlNet[],
  file: string | undefined,
): { clock?: Clock; tree: ReadonlySet<Net> } {
  if (pins.length === 0) return { tree: new Set() };
  const nameOf = (net: Net): string => graph.nodes[net].name;
  const refuse = (cause: string): never => {
    throw new InputError(cause, { file });
  };
  const edges = pins.map(({ flipFlop, net, activeHigh }) => {
    const { input, inverted } =
      origins.get(net) ??
      refuse(
        `flip-flop "${nameOf(flipFlop)}" is clocked by "${nameOf(net)}", a gated, divided or constant clock. Clock it from the one clock input, with an enable.`,
      );
    return { flipFlop, input, edge: activeHigh === inverted ? ('falling' as const) : ('rising' as const) };
  });
  const [first] = edges;
  const other = edges.find(({ input, edge }) => input !== first.input || edge !== first.edge);
  if (other) {
    const [one, two] = [first, other].map(
      ({ flipFlop, input, edge }) => `"${nameOf(flipFlop)}" takes the ${edge} edge of "${nameOf(input)}"`,
    );
    refuse(`there is a second clock: ${one}, but ${two}. Analyse one clock domain at a time.`);
  }
  const name = nameOf(first.input);
  const tree = new Set([...origins].flatMap(([net, { input }]) => (input === first.input ? [net] : [])));
  const reader =
    graph.nodes.find(({ fanins }, net) => !tree.has(net) && fanins.some((fanin) => tree.has(fanin))) ??
    graph.outputs.find(({ nets }) => nets.some((net) => tree.has(net)));
  if (reader)
    refuse(`"${reader.name}" uses the clock "${name}" as data. Let only flip-flops read the clock.`);
  return { clock: { name, edge: first.edge }, tree };
}

/** The one-bit inputs that lead straight to asynchronous set or reset pins, always with one polarity. */
export function asynchronousResets(graph: Graph, origins: Origins, pins: readonly ControlNet[]): Reset[] {
  const levels = new Map<Net, Set<boolean>>();
  for (const { net, activeHigh } of pins) {
    const origin = origins.get(net);
    if (origin)
      levels.set(
        origin.input,
        (levels.get(origin.input) ?? new Set<boolean>()).add(activeHigh !== origin.inverted),
      );
  }
  return graph.inputs.flatMap(({ name, nets }) => {
    const found = [...(levels.get(nets[0]) ?? [])];
    return nets.length === 1 && found.length === 1
      ? [{ port: name, activeHigh: found[0], asynchronous: true }]
      : [];
  });
}
