import { type CellCost, measureCellCost } from '../../analysis/cell-cost.js';
import { type Cost, measureCost } from '../../analysis/cost.js';
import { readLibrary } from '../../core/liberty/library.js';
import { print, printJson, warn } from '../cli/output.js';
import { buildGenerator, buildHardware } from '../hardware.js';
import type { CircuitOptions } from '../options/circuit.js';
import { snakeCased } from '../text/json.js';
import { comparisonTable, costTables } from './tables.js';

export interface Costed {
  readonly name: string;
  readonly options: CircuitOptions;
  readonly cost: Cost;
  /** With `--liberty`. */
  readonly library?: CellCost;
}

async function measure(given: CircuitOptions, width: number | undefined): Promise<Costed> {
  const { netlist, options, hardened, warnings } =
    width === undefined
      ? await buildHardware(given)
      : { netlist: buildGenerator(width, given), options: given, hardened: undefined, warnings: [] };
  warnings.forEach(warn);
  const library = given.liberty && measureCellCost(netlist, await readLibrary(given.liberty), hardened);
  return { name: netlist.name, options, cost: measureCost(netlist, hardened), library };
}

/** One circuit in detail, or several side by side. As JSON, that is one object or an array of them. */
export async function printCosts(
  circuits: readonly CircuitOptions[],
  { width, json }: { width?: number; json?: boolean },
): Promise<void> {
  const costed: Costed[] = [];
  for (const options of circuits) costed.push(await measure(options, width));
  if (json) {
    const objects = costed.map(({ name, options, cost, library }) => ({
      name,
      ...(snakeCased({ ...cost, library }) as object),
      options,
    }));
    printJson(objects.length === 1 ? objects[0] : objects);
  } else print(costed.length === 1 ? costTables(costed[0]) : comparisonTable(costed));
}
