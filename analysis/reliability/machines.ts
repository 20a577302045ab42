import { InputError } from '../../core/errors.js';
import { suggest } from '../../core/text/suggest.js';

export interface Machine {
  readonly name: string;
  readonly title: string;
  /** FP64 FMA lanes, any one of which can spoil or interrupt the whole job. */
  readonly units: number;
}

export const MACHINES: readonly Machine[] = [
  { name: 'paper', title: 'Gao et al.', units: 1e9 },
  // Nodes × accelerators × lanes.
  { name: 'frontier', title: 'Frontier', units: 9408 * 4 * 14_080 },
  // Nodes × lanes.
  { name: 'fugaku', title: 'Fugaku', units: 158_976 * 768 },
];

export function findMachine(name: string): Machine {
  const machine = MACHINES.find((known) => known.name === name.toLowerCase());
  if (machine) return machine;
  const names = MACHINES.map((known) => known.name);
  throw new InputError(`There is no machine "${name}". ${suggest(name, names)}`);
}

/** The paper gives no cost for an escape. With this one, the three-state chain meets its mod-15 loss. */
export const FITTED_ESCAPE_HOURS = 8.81;
