import { basename } from 'node:path';
import { flagName } from '../options/option.js';
import type { Campaign } from '../store/records.js';

// A label names just what tells a campaign from the others in its report.

/** What a campaign was run on, as words for a label. A default is an empty word, since it goes without saying. */
export type Facets = Readonly<Record<string, string>>;

/** Options that choose faults or precision. They leave the circuit and its workload as they are. */
const MEASURING = ['name', 'fault', 'ops', 'margin', 'sites', 'injections', 'dropDetected', 'mbuSize'];
/** These stand in a campaign's own fields, with defaults filled in. */
const RESOLVED = ['design', 'format', 'checker', 'workload', 'vectors', 'netlist', 'seed'];
const PROTECTING = ['checker', 'generator', 'transformations', 'protection', 'protect', 'identity', 'alarm'];
const USUAL: Facets = {
  generator: 'cyclic42',
  protection: 'paper',
  rounding: 'near_even',
  tininess: 'after',
  transformations: 'true',
};

function words(key: string, value: unknown): string {
  if (String(value) === USUAL[key]) return '';
  if (key === 'generator' || key === 'protection') return String(value);
  if (Array.isArray(value)) {
    const items = value.map((item) => (key === 'protect' ? String(item) : basename(String(item))));
    return items.length === 0 ? '' : `${key === 'protect' ? '' : `${flagName(key)} `}${items.join('+')}`;
  }
  return `${flagName(key)} ${typeof value === 'boolean' ? (value ? 'on' : 'off') : value}`;
}

export function facetsOf({ design, format, checker, workload, seed, options }: Campaign): Facets {
  const others = Object.entries(options)
    .filter(([key, value]) => value !== undefined && !MEASURING.includes(key) && !RESOLVED.includes(key))
    .flatMap(([key, value]): [string, string][] =>
      typeof value === 'object' && value !== null && !Array.isArray(value)
        ? Object.entries(value).map(([name, each]) => [`${key}.${name}`, `${name}=${each}`])
        : [[key, words(key, value)]],
    );
  return {
    design,
    format: format ?? '',
    checker: checker === 'none' ? 'no checker' : checker,
    ...Object.fromEntries(others.sort(([a], [b]) => (a < b ? -1 : 1))),
    workload,
    seed: `seed ${seed}`,
  };
}

/** The facets that stay when only the protection changes. */
export function unprotected(facets: Facets): Facets {
  return Object.fromEntries(Object.entries(facets).filter(([key]) => !PROTECTING.includes(key)));
}

export function protectionText(facets: Facets): string {
  return PROTECTING.map((key) => facets[key])
    .filter(Boolean)
    .join(', ');
}

/**
 * The words that differ among `all`, and always those of `kept`. A design's own settings count only
 * against the same design, or every label in a comparison of designs would list them all.
 */
export function labelAmong(own: Facets, all: readonly Facets[], kept: string): string {
  const siblings = all.filter(({ design }) => design === own.design);
  const differs = (key: string): boolean =>
    (key.includes('.') || key === 'stages' ? siblings : all).some((other) => other[key] !== own[key]);
  return Object.keys(own)
    .filter((key) => own[key] && (key === kept || differs(key)))
    .map((key) => own[key])
    .join(', ');
}
