import type { Command } from 'commander';
import { IMPACT_OPTIONS } from '../../impact/options.js';
import { addCircuitFlags, chosenCircuit } from '../circuit-flags.js';
import { addFlags, readFlags } from '../flags.js';

export function define(program: Command): void {
  const command = program
    .command('impact')
    .description(
      'Run a matrix product and a conjugate-gradient solve on the gates with sampled faults, with and without detection and retry.',
    )
    .argument('[campaign]', 'a campaign file that chooses the circuit');
  addCircuitFlags(addFlags(command, IMPACT_OPTIONS)).action(async (campaign: string | undefined) => {
    const circuit = await chosenCircuit(command, campaign);
    const { printImpact } = await import('../../impact/present.js');
    await printImpact(circuit, readFlags(command, IMPACT_OPTIONS));
  });
}
