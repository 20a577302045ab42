/** When faults strike a circuit with state, and how long they are watched. All in clock cycles. */
export interface Timing {
  /** An upset is watched this long, its own cycle included. A stuck-at fault's alarm may come this late. */
  readonly window: number;
  /** Fault-free cycles before the first upset, so that it does not meet an empty circuit. */
  readonly warmUp: number;
  /** The one cycle of each run in which upsets strike. Every cycle if absent. */
  readonly at?: number;
}

export const DEFAULT_TIMING: Timing = { window: 32, warmUp: 32 };

/** The default length of a run, which is a batch. */
export const RUN_CYCLES = 256;
export const LONGEST_RUN = 2 ** 20;
export const LONGEST_WINDOW = 2 ** 16;

export function completeTiming({ window, warmUp, at }: Partial<Timing> = {}): Timing {
  return { window: window ?? DEFAULT_TIMING.window, warmUp: warmUp ?? DEFAULT_TIMING.warmUp, at };
}

/** A run reads its operations as a ring, so that the warm-up has inputs and every window is whole. */
export function operationAt(cycle: number, operations: number): number {
  return ((cycle % operations) + operations) % operations;
}
