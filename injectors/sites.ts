import { InputError } from '../core/errors.js';
import { Gate, type Net, type Netlist, Role } from '../core/netlist/netlist.js';
import { suggest } from '../core/text/suggest.js';
import { stuckAtClasses } from './collapse.js';
import { FAULT_MODELS, type FaultModel, type Site } from './engine.js';
import { globMatches } from './glob.js';
import { neighbourhoods } from './neighbours.js';

export const MBU_BITS = { least: 2, most: 8 } as const;

export interface SiteChoice {
  /** Globs on the names of sites, nets and blocks. A site that matches any is kept. */
  readonly patterns?: readonly string[];
  readonly filter?: (site: Site) => boolean;
  /** The flip-flops that one `mbu` strikes. */
  readonly mbuBits?: number;
}

/** Equivalent faults, of which the first stands for all. */
type FaultClass = readonly Site[];

/** The sites of a fault model. Throws if a pattern or the filter matches none of them. */
export function selectSites(netlist: Netlist, fault: FaultModel, choice: SiteChoice = {}): Site[] {
  const classes = faultClasses(netlist, fault, choice.mbuBits);
  for (const pattern of choice.patterns ?? []) {
    if (!classes.some((members) => matches(netlist, members, pattern))) {
      throw new InputError(`no ${fault} site matches "${pattern}". ${mendFor(pattern, classes)}`);
    }
  }
  const sites = narrow(netlist, classes, choice);
  if (sites.length === 0 && classes.length > 0) {
    throw new InputError(
      `the site filter keeps no ${fault} site. Make it return true for those that you want.`,
    );
  }
  return sites;
}

/** The same as `selectSites`, but a choice that matches nothing gives no sites and no error. */
export function matchSites(netlist: Netlist, fault: FaultModel, choice: SiteChoice = {}): Site[] {
  return narrow(netlist, faultClasses(netlist, fault, choice.mbuBits), choice);
}

/** One site by its exact name, which may be that of any stuck-at fault, collapsed or not. */
export function findSite(netlist: Netlist, name: string, fault?: FaultModel): Site {
  const models = fault ? [fault] : FAULT_MODELS;
  for (const model of models) {
    const site = sitesByName(netlist, model).get(name);
    if (site) return site;
  }
  const known = models.flatMap((model) => [...sitesByName(netlist, model).keys()]);
  throw new InputError(
    `there is no ${fault ? `${fault} ` : ''}site "${name}". ${suggest(name, known)}`.trim(),
  );
}

const indexes = new WeakMap<Netlist, Partial<Record<FaultModel, Map<string, Site>>>>();

/** Every fault of a model that has a name: all stuck-at faults, and multi-bit upsets of all sizes. */
export function sitesByName(netlist: Netlist, fault: FaultModel): ReadonlyMap<string, Site> {
  const index = indexes.get(netlist) ?? {};
  indexes.set(netlist, index);
  if (!index[fault]) {
    index[fault] = new Map();
    const most = fault === 'mbu' ? MBU_BITS.most : MBU_BITS.least;
    for (let bits = MBU_BITS.least; bits <= most; bits++) {
      for (const site of faultClasses(netlist, fault, bits).flat()) index[fault].set(site.name, site);
    }
  }
  return index[fault];
}

function faultClasses(netlist: Netlist, fault: FaultModel, mbuBits: number = MBU_BITS.least): FaultClass[] {
  if (fault === 'stuck-at') return stuckAtClasses(netlist);
  const { kinds, roles } = netlist;
  const nets = Array.from(kinds.keys()).filter(
    (net) =>
      roles[net] === Role.Cell &&
      (fault === 'set' ? kinds[net] > Gate.Input && kinds[net] < Gate.Dff : kinds[net] === Gate.Dff),
  );
  if (fault !== 'mbu') return nets.map((net) => [flipOf(netlist, [net])]);
  if (!Number.isInteger(mbuBits) || mbuBits < MBU_BITS.least || mbuBits > MBU_BITS.most) {
    throw new InputError(
      `an mbu cannot strike ${mbuBits} flip-flops. Use ${MBU_BITS.least} to ${MBU_BITS.most}.`,
    );
  }
  return neighbourhoods(netlist, nets, mbuBits).map((run) => [flipOf(netlist, run)]);
}

function flipOf({ names, blocks, blockOf }: Netlist, nets: readonly Net[]): Site {
  const name = nets.length === 1 ? names[nets[0]] : `${names[nets[0]]}..${names[nets[nets.length - 1]]}`;
  return { name, block: blocks[blockOf[nets[0]]]?.name ?? 'top', nets, effect: 'flip' };
}

function narrow(netlist: Netlist, classes: readonly FaultClass[], choice: SiteChoice): Site[] {
  const { patterns = [], filter = () => true } = choice;
  return classes
    .filter(
      (members) => patterns.length === 0 || patterns.some((pattern) => matches(netlist, members, pattern)),
    )
    .map((members) => members[0])
    .filter((site) => filter(site));
}

function matches({ names }: Netlist, members: FaultClass, given: string): boolean {
  const pattern = given.endsWith('/') ? given.slice(0, -1) : given;
  const named = ({ name, nets }: Site): boolean =>
    globMatches(pattern, name) || nets.some((net) => globMatches(pattern, names[net]));
  return globMatches(pattern, members[0].block) || members.some(named);
}

function mendFor(pattern: string, classes: readonly FaultClass[]): string {
  if (classes.length === 0) return 'The circuit has no site of this kind: choose another fault model.';
  const stem = pattern.replace(/^\*+|\/?\*+$/g, '');
  const blocks = [...new Set(classes.map(([site]) => site.block))];
  const guess = suggest(stem, [...blocks, ...classes.map(([site]) => site.name)]);
  return guess.startsWith('Did you mean') ? guess : suggest(stem, blocks);
}
