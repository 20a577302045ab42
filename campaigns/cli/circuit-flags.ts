import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { points } from '../options/choices.js';
import { CIRCUIT_OPTIONS, type CircuitOptions } from '../options/circuit.js';
import { addFlags, givenFlags } from './flags.js';

export function addCircuitFlags(command: Command): Command {
  return addFlags(command, CIRCUIT_OPTIONS, 'Circuit:');
}

/** Every circuit that the flags choose, over those of a campaign file. */
export async function chosenCircuits(command: Command, _campaignFile?: string): Promise<CircuitOptions[]> {
  return points(CIRCUIT_OPTIONS, givenFlags(command, CIRCUIT_OPTIONS));
}

export async function chosenCircuit(command: Command, campaignFile?: string): Promise<CircuitOptions> {
  const circuits = await chosenCircuits(command, campaignFile);
  if (circuits.length > 1) {
    throw new InputError(
      `${command.name()} takes one circuit, but these options choose ${circuits.length}. Give one value for each flag.`,
    );
  }
  return circuits[0];
}
