import { ALARM_BIT, WRONG_BITS } from './lanes.js';
import type { Machines } from './machines.js';
import type { Outcomes } from './outcomes.js';
import type { SequentialProgram } from './program.js';
import { AGREES, withRoom } from './states.js';

// The fields of one open injection.
const SITE = 0;
/** The cycle in which its window opened: that of an upset, or of a stuck-at fault's first wrong result. */
const OPENED = 1;
/** Its state between cycles, and its machine within one. */
const PLACE = 2;
/** The severity of its first wrong result, plus one. */
const WRONG = 3;
const ALARM_AT = 4;
const FIELDS = 5;

const NEVER = -1;

/** The injections whose outcome is still open. */
export class Watchlist {
  private entries: Int32Array = new Int32Array(1024 * FIELDS);
  private end = 0;

  constructor(
    private readonly program: SequentialProgram,
    private readonly machines: Machines,
  ) {}

  get isEmpty(): boolean {
    return this.end === 0;
  }

  addUpset(site: number, cycle: number, machine: number): void {
    this.add(site, cycle, machine);
  }

  addStuckAt(site: number): void {
    this.add(site, NEVER, AGREES);
  }

  /** Gives every open injection its machine for this cycle. */
  assignMachines(): void {
    const { entries, machines } = this;
    const { stuckValues } = this.program;
    for (let at = 0; at < this.end; at += FIELDS) {
      const site = entries[at + SITE];
      const state = entries[at + PLACE];
      entries[at + PLACE] = stuckValues
        ? machines.stuckAt(site, stuckValues[site], state)
        : machines.inState(state);
    }
  }

  /** Notes what the machines showed in a cycle, and counts every injection that is now decided. */
  review(cycle: number, runIsOver: boolean, outcomes: Outcomes): void {
    const { entries } = this;
    const { shown, successors } = this.machines;
    const { hasAlarm, timing } = this.program;
    const permanent = this.program.stuckValues !== undefined;
    let kept = 0;
    for (let at = 0; at < this.end; at += FIELDS) {
      const site = entries[at + SITE];
      const machine = entries[at + PLACE];
      const state = successors[machine];
      const wrong = entries[at + WRONG] || shown[machine] & WRONG_BITS;
      let opened = entries[at + OPENED];
      if (opened === NEVER && wrong) opened = cycle;
      let alarmAt = entries[at + ALARM_AT];
      if (alarmAt === NEVER && shown[machine] & ALARM_BIT) alarmAt = cycle;

      const isOver =
        opened === NEVER
          ? runIsOver
          : cycle - opened === timing.window - 1 || (state === AGREES && !permanent);
      if (wrong && alarmAt !== NEVER) {
        outcomes.detected(site, opened, Math.max(0, alarmAt - opened));
      } else if (wrong && (isOver || !hasAlarm)) {
        outcomes.escaped(site, opened, wrong - 1);
      } else if (!isOver) {
        entries[kept + SITE] = site;
        entries[kept + OPENED] = opened;
        entries[kept + PLACE] = state;
        entries[kept + WRONG] = wrong;
        entries[kept + ALARM_AT] = alarmAt;
        kept += FIELDS;
      } else if (alarmAt !== NEVER) {
        outcomes.falseAlarm(site, opened);
      } else if (state !== AGREES) {
        outcomes.latent(site);
      }
    }
    this.end = kept;
  }

  private add(site: number, opened: number, place: number): void {
    const at = this.end;
    this.end += FIELDS;
    const entries = withRoom(this.entries, this.end);
    entries[at + SITE] = site;
    entries[at + OPENED] = opened;
    entries[at + PLACE] = place;
    entries[at + WRONG] = 0;
    entries[at + ALARM_AT] = NEVER;
    this.entries = entries;
  }
}
