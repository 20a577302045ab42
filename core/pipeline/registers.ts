import { ANY_STAGE } from '../netlist/latency.js';
import { type Block, Gate, type Net, Role } from '../netlist/netlist.js';
import type { Timing } from './timing.js';

/** Carries nets into later stages. Each set of registers is its own: a checker never borrows the datapath's. */
export class PipelineRegisters {
  private readonly chains = new Map<Net, Net[]>();

  constructor(private readonly timing: Timing) {}

  /** Puts flip-flops between a placed gate and its inputs from earlier stages. */
  feed(net: Net): void {
    const node = this.timing.graph.nodes[net];
    const { stage } = this.timing;
    if (node.fanins.every((fanin) => stage[fanin] === stage[net])) return;
    node.fanins = node.fanins.map((fanin) => this.carry(fanin, stage[net], node.block));
  }

  /** The copy of a net in a later stage. Its flip-flops belong to its own block if they can, else to the reader's. */
  carry(net: Net, stage: number, reader: Block | undefined): Net {
    const { timing } = this;
    const from = timing.stage[net];
    if (from === ANY_STAGE || from === stage) return net;
    const source = timing.graph.nodes[net];
    const block = source.block && source.block.checker === (reader?.checker ?? false) ? source.block : reader;
    const flattened = source.name.replaceAll('/', '_').replace('[', '').replace(']', '');
    const name = block === source.block ? source.name : `${block?.name}/${flattened}`;
    const chain = this.chains.get(net) ?? [net];
    this.chains.set(net, chain);
    while (chain.length <= stage - from) {
      const rank = from + chain.length;
      const fanins = [chain[chain.length - 1]];
      const flipFlop = timing.graph.add({
        kind: Gate.Dff,
        role: Role.Cell,
        fanins,
        name: `${name}_q${rank}`,
        block,
      });
      timing.place(flipFlop, rank);
      chain.push(flipFlop);
    }
    return chain[stage - from];
  }
}
