import type { Circuit } from '../netlist/circuit.js';
import type { Net, Word } from '../netlist/netlist.js';

export const PREFIX_NETWORKS = ['sklansky', 'kogge-stone', 'brent-kung', 'han-carlson'] as const;
export type PrefixNetwork = (typeof PREFIX_NETWORKS)[number];

/** Whether a run of bits makes a carry, and whether it passes one on. */
export interface Group {
  readonly generate: Net;
  readonly propagate: Net;
}

interface Span extends Group {
  readonly high: number;
  readonly low: number;
}

type Join = (upper: Span, lower: Span) => Span;
type Network = (spans: readonly Span[], join: Join) => Span[];

const sklansky: Network = (spans, join) => {
  if (spans.length <= 1) return [...spans];
  const half = 2 ** Math.ceil(Math.log2(spans.length) - 1);
  const lower = sklansky(spans.slice(0, half), join);
  return [...lower, ...sklansky(spans.slice(half), join).map((span) => join(span, lower[half - 1]))];
};

const koggeStone: Network = (spans, join) => {
  let level = [...spans];
  for (let reach = 1; reach < spans.length; reach *= 2) {
    level = level.map((span, index, all) => (index < reach ? span : join(span, all[index - reach])));
  }
  return level;
};

/** Runs `inner` on pairs of bits, and fills in the even positions with one further level. */
function onPairs(inner: Network): Network {
  return (spans, join) => {
    if (spans.length <= 1) return [...spans];
    const pairs = Array.from({ length: spans.length >> 1 }, (_, pair) =>
      join(spans[2 * pair + 1], spans[2 * pair]),
    );
    const odd = inner(pairs, join);
    return spans.map((span, index) => {
      if (index % 2 === 1) return odd[index >> 1];
      return index === 0 ? span : join(span, odd[index / 2 - 1]);
    });
  };
}

const brentKung: Network = onPairs((spans, join) => brentKung(spans, join));

const NETWORKS: Readonly<Record<PrefixNetwork, Network>> = {
  sklansky,
  'kogge-stone': koggeStone,
  'brent-kung': brentKung,
  'han-carlson': onPairs(koggeStone),
};

/** For each bit, the group from bit 0 up to and including it. Gates that nobody reads are dropped later. */
export function prefixGroups(
  circuit: Circuit,
  generate: Word,
  propagate: Word,
  network: PrefixNetwork,
): Group[] {
  const join: Join = (upper, lower) => {
    const range = `${upper.high}to${lower.low}`;
    const passed = circuit.and(upper.propagate, lower.generate, `pass${range}`);
    return {
      high: upper.high,
      low: lower.low,
      generate: circuit.or(upper.generate, passed, `generate${range}`),
      propagate: circuit.and(upper.propagate, lower.propagate, `propagate${range}`),
    };
  };
  const spans = generate.map((net, bit) => ({
    high: bit,
    low: bit,
    generate: net,
    propagate: propagate[bit],
  }));
  return NETWORKS[network](spans, join);
}
