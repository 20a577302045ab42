import { ANY_STAGE, balancedPipeline } from '../core/netlist/latency.js';
import { faninsOf, Gate, type Net, type Netlist } from '../core/netlist/netlist.js';

/** Every run of `size` of these flip-flops that follow one another, by name, within one register rank. */
export function neighbourhoods(netlist: Netlist, flipFlops: readonly Net[], size: number): Net[][] {
  const rankOf = registerRanks(netlist);
  const sorted = flipFlops
    .map((net) => ({ net, key: naturalKey(netlist.names[net]) }))
    .sort((a, b) => rankOf[a.net] - rankOf[b.net] || Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ net }) => net);
  return sorted
    .map((_, first) => sorted.slice(first, first + size))
    .filter((run) => run.length === size && rankOf[run[0]] === rankOf[run[size - 1]]);
}

/** A circuit that is no balanced pipeline has no ranks, and all its flip-flops count as one. */
function registerRanks(netlist: Netlist): Int32Array {
  const ranks = balancedPipeline(netlist)?.stageOf;
  if (!ranks) return new Int32Array(netlist.kinds.length);
  // Flip-flops that hold constants count down from ANY_STAGE, so that none feeds another of its rank.
  ranks.forEach((stage, net) => {
    if (stage !== ANY_STAGE) return;
    const before = faninsOf(netlist, net).reduce((least, fanin) => Math.min(least, ranks[fanin]), ANY_STAGE);
    ranks[net] = netlist.kinds[net] === Gate.Dff ? before - 1 : before;
  });
  return ranks;
}

/** Sorts `r9` before `r10`, and alike in every locale. */
function naturalKey(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
}
