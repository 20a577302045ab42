import type { Command } from 'commander';
import { ACCURACY_OPTIONS } from '../../accuracy/options.js';
import { EXECUTION_OPTIONS } from '../../options/campaign.js';
import { chosenSweeps } from '../circuit-flags.js';
import { addFlags, readFlags } from '../flags.js';

const OUTPUT_OPTIONS = { json: EXECUTION_OPTIONS.json };

export function define(program: Command): void {
  const command = program
    .command('accuracy')
    .description(
      "Run a workload through a design's gates with no fault, and measure the error of its results against exact arithmetic. A comma list sweeps.",
    )
    .argument('[campaign]', 'a campaign file that chooses the designs and workloads');
  addFlags(command, { ...ACCURACY_OPTIONS, ...OUTPUT_OPTIONS }).action(
    async (campaign: string | undefined) => {
      const request = await chosenSweeps(command, ACCURACY_OPTIONS, campaign);
      const { printAccuracy } = await import('../../accuracy/present.js');
      await printAccuracy(request, readFlags(command, OUTPUT_OPTIONS).json);
    },
  );
}
