import { Gate, type Net, type Netlist, Role } from '../netlist/netlist.js';

/** The gates and flip-flops that are hardware: no constants, inputs or observers. */
export function hardwareNodes(netlist: Netlist): Net[] {
  const { kinds, roles } = netlist;
  return Array.from(kinds.keys()).filter((net) => kinds[net] > Gate.Input && roles[net] !== Role.Observer);
}
