import { groupBy } from '../core/group.js';
import { balancedPipeline } from '../core/netlist/latency.js';
import { Gate, type Net, type Netlist, Role } from '../core/netlist/netlist.js';
import { FLIP_FLOP_AREA, unitArea, unitDelay } from '../core/netlist/unit-gates.js';

/** Areas and delays are in unit gates, and cover logic only. */
export interface Size {
  readonly area: number;
  readonly gates: number;
  readonly flipFlops: number;
}

export interface BlockCost extends Size {
  readonly block: string;
  readonly checker: boolean;
  /** The longest path within the block, between registers. */
  readonly delay: number;
}

/** Stages count from 1. Logic behind the last register, such as a checker's comparison, makes one more. */
export interface StageCost extends Size {
  readonly stage: number;
  readonly delay: number;
  readonly datapathDelay: number;
  readonly checkerArea: number;
  readonly checkerFlipFlops: number;
}

export interface Cost extends Size {
  /** The longest path between registers or ports, with and without the checker. */
  readonly delay: number;
  readonly datapathDelay: number;
  /** The datapath's longest path from input to output with its registers read as wires. Null if it has state. */
  readonly unpipelinedDelay: number | null;
  readonly datapathArea: number;
  readonly checkerArea: number;
  readonly datapathFlipFlops: number;
  readonly checkerFlipFlops: number;
  /** What hardened flip-flops add beyond ordinary ones. It is not logic, and so in no other area. */
  readonly hardeningArea: number;
  /** The checker's area: residue generators, modular multipliers, and all else. */
  readonly checkerParts: Readonly<Record<'generators' | 'multiplier' | 'rest', number>>;
  readonly blocks: readonly BlockCost[];
  /** Empty unless the circuit is a balanced pipeline. */
  readonly stages: readonly StageCost[];
}

export function measureCost(
  netlist: Netlist,
  hardened: ReadonlyMap<Net, { readonly areaFactor: number }> = new Map(),
): Cost {
  const { kinds, roles, blockOf, blocks } = netlist;
  const hardware = Array.from(kinds.keys()).filter(
    (net) => blockOf[net] >= 0 && roles[net] !== Role.Observer,
  );
  const isChecker = (net: Net): boolean => blocks[blockOf[net]].checker;
  const checker = hardware.filter(isChecker);
  const datapath = hardware.filter((net) => !isChecker(net));
  const arrival = arrivals(netlist, (net) => kinds[net] !== Gate.Dff);
  const withinBlock = arrivals(
    netlist,
    (net, fanin) => kinds[net] !== Gate.Dff && blockOf[net] === blockOf[fanin],
  );
  const pipeline = balancedPipeline(netlist);

  const blockCosts = inKeyOrder(hardware, (net) => blockOf[net]).map(([index, nets]) => ({
    block: blocks[index].name,
    checker: blocks[index].checker,
    ...sizeOf(netlist, nets),
    delay: longest(withinBlock, nets),
  }));
  // A flip-flop ends the stage before the one in which its output is read.
  const stageOf = (net: Net): number =>
    Math.max(1, (pipeline?.stageOf[net] ?? 0) + (kinds[net] === Gate.Dff ? 0 : 1));
  const stages = inKeyOrder(pipeline ? hardware : [], stageOf).map(([stage, nets]) => {
    const added = sizeOf(netlist, nets.filter(isChecker));
    const datapathDelay = longest(
      arrival,
      nets.filter((net) => !isChecker(net)),
    );
    return {
      stage,
      ...sizeOf(netlist, nets),
      delay: longest(arrival, nets),
      datapathDelay,
      checkerArea: added.area,
      checkerFlipFlops: added.flipFlops,
    };
  });

  const [datapathSize, checkerSize] = [sizeOf(netlist, datapath), sizeOf(netlist, checker)];
  const [generators, multiplier] = ['checker/generators', 'checker/multiplier'].map(
    (name) => blockCosts.find((cost) => cost.block === name)?.area ?? 0,
  );
  return {
    ...sizeOf(netlist, hardware),
    delay: longest(arrival, hardware),
    datapathDelay: longest(arrival, datapath),
    unpipelinedDelay: pipeline
      ? longest(
          arrivals(netlist, () => true),
          datapath,
        )
      : null,
    datapathArea: datapathSize.area,
    checkerArea: checkerSize.area,
    datapathFlipFlops: datapathSize.flipFlops,
    checkerFlipFlops: checkerSize.flipFlops,
    hardeningArea: [...hardened.values()].reduce(
      (total, { areaFactor }) => total + (areaFactor - 1) * FLIP_FLOP_AREA,
      0,
    ),
    checkerParts: { generators, multiplier, rest: checkerSize.area - generators - multiplier },
    blocks: blockCosts.toSorted((x, y) => Number(x.checker) - Number(y.checker)),
    stages,
  };
}

function inputCount(netlist: Netlist, net: Net): number {
  return netlist.faninStart[net + 1] - netlist.faninStart[net];
}

function sizeOf(netlist: Netlist, nets: readonly Net[]): Size {
  const size = { area: 0, gates: 0, flipFlops: 0 };
  for (const net of nets) {
    const kind = netlist.kinds[net] as Gate;
    size.area += unitArea(kind, inputCount(netlist, net));
    if (kind === Gate.Dff) size.flipFlops++;
    else if (netlist.roles[net] === Role.Cell) size.gates++;
  }
  return size;
}

/** When each net settles, along the connections that `follows` accepts. */
function arrivals(netlist: Netlist, follows: (net: Net, fanin: Net) => boolean): Int32Array {
  const arrival = new Int32Array(netlist.kinds.length);
  for (let net = 0; net < arrival.length; net++) {
    let start = 0;
    for (let pin = netlist.faninStart[net]; pin < netlist.faninStart[net + 1]; pin++) {
      if (follows(net, netlist.fanins[pin])) start = Math.max(start, arrival[netlist.fanins[pin]]);
    }
    arrival[net] = start + unitDelay(netlist.kinds[net] as Gate, inputCount(netlist, net));
  }
  return arrival;
}

function longest(arrival: Int32Array, nets: readonly Net[]): number {
  return nets.reduce((latest, net) => Math.max(latest, arrival[net]), 0);
}

function inKeyOrder(nets: readonly Net[], keyOf: (net: Net) => number): [number, Net[]][] {
  return [...groupBy(nets, keyOf)].sort(([x], [y]) => x - y);
}
