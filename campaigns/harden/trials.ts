import type { Trial } from '../../analysis/hardening.js';
import type { Settings } from '../options/campaign.js';
import type { Wanted } from '../options/expand.js';
import type { Campaign, SiteResult, StoredCost } from '../store/records.js';
import { readResults } from '../store/results.js';
import { runLocally } from '../stream/run.js';

/** A trial repeats the start of each baseline campaign, at the sites that escaped there. */
const MOST_TRIAL_OPERATIONS = 4096;

export interface Escaping {
  readonly campaign: Campaign;
  readonly sites: readonly SiteResult[];
}

export function addedArea(cost: StoredCost): number {
  return cost.checker_area + Number(cost.hardening_area ?? 0);
}

export function withProtections({ options, fault }: Campaign, protections: readonly string[]): Wanted {
  return { ...options, fault, protect: [...new Set([...(options.protect ?? []), ...protections])] } as Wanted;
}

/** Silent errors, with those of hardened flip-flops scaled down. */
export function weightedEscapes({ sdc, upsetFactor }: SiteResult): number {
  return sdc * upsetFactor;
}

/** Builds each set of protections and simulates it. Added gates cannot make a result wrong, so no new site can escape. */
export class Trials {
  readonly baseline: Trial;
  private readonly filter: Wanted['sites'];
  private unprotected?: Map<string, number>[];

  /** `settings` names a scratch database. */
  constructor(
    private readonly escaping: readonly Escaping[],
    private readonly settings: Settings,
  ) {
    const names = new Set(escaping.flatMap(({ sites }) => sites.map(({ site }) => site)));
    this.filter = ({ name }: { readonly name: string }): boolean => names.has(name);
    const escapes = escaping.map(({ campaign, sites }) =>
      Float64Array.from(sites, (site) => weightedEscapes(site) / (campaign.detected + campaign.sdc)),
    );
    this.baseline = { protections: [], area: addedArea(escaping[0].campaign.cost), escapes };
  }

  async measure(protections: readonly string[]): Promise<Trial> {
    this.unprotected ??= (await this.run([])).counts;
    const before = this.unprotected;
    const { area, counts } = await this.run(protections);
    const escapes = this.escaping.map(({ sites }, campaign) =>
      this.baseline.escapes[campaign].map((share, index) => {
        const seen = before[campaign].get(sites[index].site);
        return seen ? (share * (counts[campaign].get(sites[index].site) ?? 0)) / seen : share;
      }),
    );
    return { protections, area, escapes };
  }

  private async run(
    protections: readonly string[],
  ): Promise<{ area: number; counts: Map<string, number>[] }> {
    const open = this.escaping.filter(({ sites }) => sites.length > 0);
    const wanted = open.map(({ campaign }): Wanted => {
      const { margin: _, ...options } = withProtections(campaign, protections);
      const sampled = options.workload === 'exhaustive' ? { workload: 'uniform' as const } : {};
      return {
        ...options,
        ...sampled,
        sites: this.filter,
        ops: Math.min(campaign.operations, MOST_TRIAL_OPERATIONS),
      };
    });
    // Baselines that differ only in their length make the same trial.
    const keys = wanted.map((options) => JSON.stringify(options));
    const distinct = [...new Set(keys)];
    const campaigns = await runLocally(
      distinct.map((key) => wanted[keys.indexOf(key)]),
      this.settings,
      { emit: () => undefined },
    );
    const rows = await readResults(this.settings.db, (results) =>
      Promise.all(campaigns.map(({ id }) => results.sites(id))),
    );
    const counts = this.escaping.map((each) => {
      const sites = rows[distinct.indexOf(keys[open.indexOf(each)])] ?? [];
      return new Map(sites.map((site) => [site.site, weightedEscapes(site)]));
    });
    return { area: addedArea(campaigns[0].cost), counts };
  }
}
