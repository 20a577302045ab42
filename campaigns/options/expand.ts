import { InputError } from '../../core/errors.js';
import type { FaultModel } from '../../injectors/engine.js';
import { CAMPAIGN_OPTIONS, type CampaignOptions } from './campaign.js';
import { points } from './choices.js';
import { type Choices, MOST_COMBINATIONS } from './option.js';
import type { Request } from './request.js';

const DEFAULT_CHECKERS = ['mod3', 'mod15', 'mod63'];
const DEFAULT_FAULTS = ['seu', 'set'];
const DEFAULT_MBU_SIZE = 2;

/** One campaign of a sweep. */
export type Wanted = CampaignOptions & { readonly fault: FaultModel };

/** Text that is equal for equal options, in which a script's own objects count by identity. */
export function optionsKey(options: object, ownObjects: unknown[]): string {
  const numbered = Object.entries(options).map(([key, value]) => {
    if (!['design', 'workload', 'sites'].includes(key) || typeof value === 'string') return [key, value];
    if (!ownObjects.includes(value)) ownObjects.push(value);
    return [key, ownObjects.indexOf(value)];
  });
  return JSON.stringify(numbered);
}

function withDefaults(choices: Choices): Choices {
  const canBeChecked = !choices.netlist || choices.identity;
  const everyFault = ['seu', 'set', 'stuck-at', 'mbu'];
  return {
    ...(canBeChecked ? { checker: DEFAULT_CHECKERS } : {}),
    fault: choices.injections ? everyFault : DEFAULT_FAULTS,
    ...choices,
  };
}

/** Leaves out the options of other fault models, so that sweeping them repeats no campaign. */
function forItsFault({
  mbuSize = DEFAULT_MBU_SIZE,
  dropDetected,
  fault = 'set',
  ...rest
}: CampaignOptions): Wanted {
  return {
    ...rest,
    fault,
    ...(fault === 'mbu' ? { mbuSize } : {}),
    ...(fault === 'stuck-at' && dropDetected ? { dropDetected } : {}),
  };
}

function refuseIdle(request: Request, campaigns: readonly Wanted[]): void {
  const has = (fault: FaultModel): boolean => campaigns.some((campaign) => campaign.fault === fault);
  if (request.some((choices) => choices.mbuSize) && !has('mbu')) {
    throw new InputError('--mbu-size is for multi-bit upsets. Add --fault mbu.');
  }
  if (request.some((choices) => choices.dropDetected?.[0]) && !has('stuck-at')) {
    throw new InputError('--drop-detected is for stuck-at faults. Add --fault stuck-at.');
  }
  if (campaigns.some((campaign) => campaign.dropDetected && campaign.margin !== undefined)) {
    throw new InputError('--drop-detected measures no coverage, so --margin could never be met. Keep one.');
  }
}

/** Every distinct campaign that a request asks for, in order. */
export function expand(request: Request): Wanted[] {
  const ownObjects: unknown[] = [];
  const campaigns = new Map<string, Wanted>();
  for (const choices of request) {
    for (const point of points(CAMPAIGN_OPTIONS, withDefaults(choices)).map(forItsFault)) {
      campaigns.set(optionsKey(point, ownObjects), point);
    }
    if (campaigns.size > MOST_COMBINATIONS) {
      throw new InputError(
        `these sweeps make more than ${MOST_COMBINATIONS} campaigns. Split them over several runs.`,
      );
    }
  }
  refuseIdle(request, [...campaigns.values()]);
  return [...campaigns.values()];
}
