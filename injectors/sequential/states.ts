/** A faulty machine whose flip-flops all agree with the fault-free one. */
export const AGREES = -1;

/** The array itself if it has room for `length` entries, else a longer copy. */
export function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const longer = new Int32Array(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

const FIRST_SLOTS = 1024;

/**
 * The distinct faulty states of one cycle, each as the sorted list of flip-flops that differ. Many faults
 * leave the same state, and from then on they share one lane.
 */
export class States {
  count = 0;
  /** State s is `flipFlops[start[s]]` up to `flipFlops[start[s + 1]]`. */
  start: Int32Array = new Int32Array(FIRST_SLOTS);
  flipFlops: Int32Array = new Int32Array(FIRST_SLOTS);
  /** Open addressing: a state's number plus one, or zero. */
  private slots = new Int32Array(FIRST_SLOTS);

  clear(): void {
    this.count = 0;
    this.slots.fill(0);
  }

  /** The number of the state that is `list[from]` up to `list[to]`. */
  intern(list: Int32Array, from: number, to: number): number {
    if (from === to) return AGREES;
    const slot = this.slotOf(list, from, to);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    let end = this.start[this.count];
    this.flipFlops = withRoom(this.flipFlops, end + to - from);
    for (let at = from; at < to; at++) this.flipFlops[end++] = list[at];
    this.start = withRoom(this.start, this.count + 2);
    this.start[++this.count] = end;
    this.slots[slot] = this.count;
    if (2 * this.count > this.slots.length) this.grow();
    return this.count - 1;
  }

  private slotOf(list: Int32Array, from: number, to: number): number {
    let hash = 0;
    for (let at = from; at < to; at++) hash = Math.imul((hash ^ (hash >>> 15)) + list[at] + 1, 0x9e3779b1);
    const mask = this.slots.length - 1;
    let slot = hash >>> Math.clz32(mask);
    while (this.slots[slot] !== 0 && !this.equals(this.slots[slot] - 1, list, from, to))
      slot = (slot + 1) & mask;
    return slot;
  }

  private equals(state: number, list: Int32Array, from: number, to: number): boolean {
    const offset = this.start[state] - from;
    if (this.start[state + 1] !== to + offset) return false;
    for (let at = from; at < to; at++) if (this.flipFlops[at + offset] !== list[at]) return false;
    return true;
  }

  private grow(): void {
    this.slots = new Int32Array(2 * this.slots.length);
    for (let state = 0; state < this.count; state++) {
      this.slots[this.slotOf(this.flipFlops, this.start[state], this.start[state + 1])] = state + 1;
    }
  }
}
