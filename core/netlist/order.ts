import { InputError } from '../errors.js';
import type { Node } from './graph.js';
import { Gate, type Net } from './netlist.js';

const OPEN = 1;
const DONE = 2;

/**
 * The wanted nodes with each after its inputs, otherwise in their given order. With feedback,
 * flip-flops count as sources. Throws on a combinational loop.
 */
export function topologicalOrder(nodes: readonly Node[], wanted: (net: Net) => boolean): Net[] {
  const throughFlipFlops = search(nodes, wanted, true);
  if ('order' in throughFlipFlops) return throughFlipFlops.order;
  const gatesOnly = search(nodes, wanted, false);
  if ('order' in gatesOnly) return gatesOnly.order;
  const names = gatesOnly.loop.slice(0, 8).map((net) => `"${nodes[net].name}"`);
  const more = gatesOnly.loop.length > names.length ? ', …' : '';
  throw new InputError(`combinational loop through ${names.join(', ')}${more}. Break it with a flip-flop.`);
}

// Depth-first with its own stack, since real netlists are deeper than the call stack.
function search(
  nodes: readonly Node[],
  wanted: (net: Net) => boolean,
  throughFlipFlops: boolean,
): { order: Net[] } | { loop: Net[] } {
  const state = new Uint8Array(nodes.length);
  const nextFanin = new Int32Array(nodes.length);
  const order: Net[] = [];
  const path: Net[] = [];
  for (let start = 0; start < nodes.length; start++) {
    if (state[start] || !wanted(start)) continue;
    state[start] = OPEN;
    path.push(start);
    while (path.length > 0) {
      const net = path[path.length - 1];
      const { kind, fanins } = nodes[net];
      if (nextFanin[net] === fanins.length || (kind === Gate.Dff && !throughFlipFlops)) {
        state[net] = DONE;
        order.push(net);
        path.pop();
        continue;
      }
      const fanin = fanins[nextFanin[net]++];
      if (state[fanin] === OPEN) return { loop: path.slice(path.indexOf(fanin)) };
      if (state[fanin] === DONE || !wanted(fanin)) continue;
      state[fanin] = OPEN;
      path.push(fanin);
    }
  }
  return { order };
}
