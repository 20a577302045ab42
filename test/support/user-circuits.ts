import { packOperations } from '../../core/simulation/planes.js';
import { createEngine, lower } from '../../injectors/program.js';
import { selectSites } from '../../injectors/sites.js';
import { randomOperations } from './random-pipeline.js';

/** By site, the outcomes other than `masked` that random operations give it, such as "detected sdc". */
export function outcomesBySite(netlist, fault) {
  const sites = selectSites(netlist, fault);
  const stimulus = packOperations(netlist, randomOperations(netlist, 64, 0));
  const [tally] = createEngine(lower(netlist, [sites])).run({ stimulus, sampleSeed: 0 });
  if (tally.faultFreeAlarms > 0) throw new Error('the circuit alarms without a fault');
  const outcomesOf = (site) =>
    ['detected', 'sdc', 'falseAlarm', 'latent'].filter((key) => tally[key][site] > 0);
  return Object.fromEntries(sites.map(({ name }, site) => [name, outcomesOf(site).join(' ')]));
}
