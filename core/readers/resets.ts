import { faninsOf, Gate, type Net, type Netlist, ONE, ZERO } from '../netlist/netlist.js';
import type { Reset } from './imported.js';

const RESET_NAME = /(^|[^a-z])(a|s|n|h|p|sys|async|sync)?(reset|rst)[nb]?($|[^a-z])/;
const UNKNOWN = 2;
// Enough for a reset to pass through a synchroniser.
const CYCLES = 4;
const MOST_CANDIDATES = 16;

/**
 * The one-bit inputs that are named like a reset, with the polarity that the gates show: held at its
 * active level, a reset gives known values to more flip-flops, whatever the other inputs do.
 */
export function findResets(netlist: Netlist, asynchronous: readonly Reset[] = []): Reset[] {
  const flipFlops = Array.from(netlist.kinds.keys()).filter((net) => netlist.kinds[net] === Gate.Dff);
  const candidates = netlist.inputs
    .filter(({ name, nets }) => nets.length === 1 && isResetName(name))
    .filter(({ name }) => !asynchronous.some((reset) => reset.port === name))
    .slice(0, MOST_CANDIDATES);
  const synchronous = candidates.flatMap(({ name, nets }) => {
    const [low, high] = [0, 1].map((level) => knownFlipFlops(netlist, flipFlops, nets[0], level));
    return low === high ? [] : [{ port: name, activeHigh: high > low, asynchronous: false }];
  });
  return [...asynchronous, ...synchronous];
}

function isResetName(name: string): boolean {
  return RESET_NAME.test(name.replace(/([a-z])([A-Z])/g, '$1_$2').toLowerCase());
}

function knownFlipFlops(netlist: Netlist, flipFlops: readonly Net[], input: Net, level: number): number {
  const { kinds } = netlist;
  const values = new Uint8Array(kinds.length).fill(UNKNOWN);
  values[ZERO] = 0;
  values[ONE] = 1;
  values[input] = level;
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    for (let net = 0; net < kinds.length; net++) {
      if (kinds[net] <= Gate.Input || kinds[net] === Gate.Dff) continue;
      values[net] = threeValued(
        kinds[net],
        Array.from(faninsOf(netlist, net), (fanin) => values[fanin]),
      );
    }
    for (const net of flipFlops) values[net] = values[faninsOf(netlist, net)[0]];
  }
  return flipFlops.filter((net) => values[net] !== UNKNOWN).length;
}

function threeValued(kind: number, inputs: readonly number[]): number {
  const controlled = (by: number): number =>
    inputs.includes(by) ? by : inputs.includes(UNKNOWN) ? UNKNOWN : 1 - by;
  const invert = (value: number): number => (value === UNKNOWN ? value : 1 - value);
  const parity = (): number => (inputs.includes(UNKNOWN) ? UNKNOWN : inputs.reduce((a, b) => a ^ b));
  switch (kind) {
    case Gate.And:
      return controlled(0);
    case Gate.Nand:
      return invert(controlled(0));
    case Gate.Or:
      return controlled(1);
    case Gate.Nor:
      return invert(controlled(1));
    case Gate.Not:
    case Gate.Xnor:
      return invert(parity());
    case Gate.Mux:
      if (inputs[0] !== UNKNOWN) return inputs[1 + inputs[0]];
      return inputs[1] === inputs[2] ? inputs[1] : UNKNOWN;
    default:
      return parity();
  }
}
