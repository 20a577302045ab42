import { InputError } from '../../core/errors.js';
import { suggest } from '../../core/text/suggest.js';

export interface Machine {
  readonly name: string;
  /** FMA lanes, any one of which can spoil or interrupt the whole job. */
  readonly units: number;
  readonly summary: string;
}

export const MACHINES: readonly Machine[] = [
  { name: 'paper', units: 1e9, summary: 'the exascale machine of Gao et al. (2023)' },
  {
    name: 'frontier',
    units: 9408 * 4 * 14_080,
    summary: 'Frontier, 9,408 nodes × 4 accelerators × 14,080 FP64 lanes',
  },
  { name: 'fugaku', units: 158_976 * 768, summary: 'Fugaku, 158,976 nodes × 768 FP64 lanes' },
];

export function findMachine(name: string): Machine {
  const machine = MACHINES.find((known) => known.name === name.toLowerCase());
  if (machine) return machine;
  const names = MACHINES.map((known) => known.name);
  throw new InputError(`There is no machine "${name}". ${suggest(name, names)}`);
}
