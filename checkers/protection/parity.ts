import { anyOf, parityOf } from '../../core/arithmetic/words.js';
import { groupBy } from '../../core/group.js';
import type { Circuit } from '../../core/netlist/circuit.js';
import type { Net, Word } from '../../core/netlist/netlist.js';
import type { Host } from '../host.js';

/** One parity bit for each rank of the given flip-flops. Returns a net that is high when a rank breaks its parity. */
export function registerParity(circuit: Circuit, host: Host, flipFlops: Word): Net {
  const ranks = groupBy(flipFlops, (net) => host.timing?.stage[net] ?? 0);
  const broken = [...ranks].map(([rank, stored]) => {
    const scope = circuit.scope(`rank${rank}`);
    const nodes = stored.map((net) => host.graph.nodes[net]);
    let expected = parityOf(
      scope,
      nodes.map((node) => node.fanins[0]),
      'entering',
    );
    // In a pipeline the scheduler adds this flip-flop.
    if (!host.timing) {
      const register = scope.register('stored', 1);
      register.load([expected]);
      [expected] = register.value;
      host.graph.nodes[expected].startsHigh = nodes.filter((node) => node.startsHigh).length % 2 === 1;
    }
    return scope.xor(expected, parityOf(scope, stored, 'leaving'), 'broken');
  });
  return anyOf(circuit, broken, 'broken');
}
