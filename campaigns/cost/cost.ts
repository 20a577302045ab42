import { type Cost, measureCost } from '../../analysis/cost.js';
import { buildCircuit } from '../circuit.js';
import { print, printJson, warn } from '../cli/output.js';
import { buildGenerator } from '../generator.js';
import type { CircuitOptions } from '../options/circuit.js';
import { snakeCased } from '../text/json.js';
import { comparisonTable, costTables } from './tables.js';

export interface Costed {
  readonly name: string;
  readonly options: CircuitOptions;
  readonly cost: Cost;
}

async function measure(options: CircuitOptions, width: number | undefined): Promise<Costed> {
  if (width !== undefined) {
    const netlist = buildGenerator(width, options);
    return { name: netlist.name, options, cost: measureCost(netlist) };
  }
  const circuit = await buildCircuit(options);
  circuit.warnings.forEach(warn);
  return {
    name: circuit.netlist.name,
    options: circuit.options,
    cost: measureCost(circuit.netlist, circuit.hardened),
  };
}

/** One circuit in detail, or several side by side. As JSON, that is one object or an array of them. */
export async function printCosts(
  circuits: readonly CircuitOptions[],
  { width, json }: { width?: number; json?: boolean },
): Promise<void> {
  const costed: Costed[] = [];
  for (const options of circuits) costed.push(await measure(options, width));
  if (json) {
    const objects = costed.map(({ name, options, cost }) => ({
      name,
      ...(snakeCased(cost) as object),
      options,
    }));
    printJson(objects.length === 1 ? objects[0] : objects);
  } else print(costed.length === 1 ? costTables(costed[0]) : comparisonTable(costed));
}
