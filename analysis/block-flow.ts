import { faninsOf, type Netlist, Role } from '../core/netlist/netlist.js';

const MOST_LINKS = 2000;

export interface BlockLink {
  readonly from: string;
  readonly to: string;
  /** The gate inputs in `to` that `from` drives. */
  readonly pins: number;
}

/** How data moves between blocks: what a block diagram needs once the netlist is gone. */
export interface BlockFlow {
  /** Blocks from the inputs to the outputs, by the mean depth of their gates. */
  readonly order: readonly string[];
  /** The heaviest first. */
  readonly links: readonly BlockLink[];
}

export function blockFlow(netlist: Netlist): BlockFlow {
  const { blocks, blockOf } = netlist;
  const depths = new Int32Array(netlist.kinds.length);
  const totals = blocks.map(({ name }) => ({ name, gates: 0, depth: 0 }));
  const pins = new Map<number, number>();
  for (let net = 0; net < depths.length; net++) {
    const to = blockOf[net];
    if (to < 0 || netlist.roles[net] === Role.Observer) continue;
    for (const input of faninsOf(netlist, net)) {
      depths[net] = Math.max(depths[net], depths[input] + 1);
      const pair = blockOf[input] * blocks.length + to;
      if (blockOf[input] >= 0 && blockOf[input] !== to) pins.set(pair, (pins.get(pair) ?? 0) + 1);
    }
    totals[to].gates++;
    totals[to].depth += depths[net];
  }
  const order = totals.filter(({ gates }) => gates > 0).sort((a, b) => a.depth / a.gates - b.depth / b.gates);
  const heaviest = [...pins].sort(([, a], [, b]) => b - a).slice(0, MOST_LINKS);
  return {
    order: order.map(({ name }) => name),
    links: heaviest.map(([pair, count]) => ({
      from: blocks[Math.floor(pair / blocks.length)].name,
      to: blocks[pair % blocks.length].name,
      pins: count,
    })),
  };
}
