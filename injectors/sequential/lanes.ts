import { SEVERITIES } from '../engine.js';
import { LANES, PLANE_WORDS } from './codes.js';
import type { SequentialKernel } from './kernel.js';
import type { SequentialProgram } from './program.js';
import { type States, withRoom } from './states.js';

/** What a machine shows in one cycle: one more than the severity of a wrong result, and the alarm. */
export const WRONG_BITS = 7;
export const ALARM_BIT = 8;

/** Fills the kernel's lanes with faulty machines, clocks them once, and reads them out. */
export class Lanes {
  /** The machines loaded so far. What is struck or seeded goes to the next one. */
  count = 0;
  private strikeCount = 0;
  /** After a step, lane n's list in `lists` ends at `listEnd[n]`, where the next begins. */
  private readonly listEnd = new Int32Array(LANES + 1);
  private lists: Int32Array = new Int32Array(LANES);

  constructor(
    private readonly program: SequentialProgram,
    private readonly kernel: SequentialKernel,
  ) {}

  seed(states: States, state: number): void {
    const { differences, pending } = this.kernel.views;
    const firstFlipFlop = 1 + this.program.inputCount;
    const word = this.count >> 5;
    const bit = 1 << this.count;
    for (let at = states.start[state], end = states.start[state + 1]; at < end; at++) {
      const node = firstFlipFlop + states.flipFlops[at];
      differences[node * PLANE_WORDS + word] |= bit;
      pending[node >> 5] |= 1 << node;
    }
  }

  flip(node: number): void {
    this.kernel.views.strikes[this.strikeWord(node) + PLANE_WORDS] |= 1 << this.count;
  }

  hold(node: number, value: number): void {
    const { strikes, values } = this.kernel.views;
    strikes[this.strikeWord(node)] |= 1 << this.count;
    if (values[node] !== value) this.flip(node);
  }

  /** Clocks the loaded machines, and stores what each shows and its next state from index `first` on. */
  step(next: States, shown: Int32Array, successors: Int32Array, first: number): void {
    const { exports, views } = this.kernel;
    const { firstSink, initialState } = this.program;
    const changedCount = exports.propagate();
    const firstVerdict = this.firstChangedFrom(firstSink + initialState.length, changedCount);
    this.listDifferences(this.firstChangedFrom(firstSink, firstVerdict), firstVerdict);
    for (let lane = 0, from = 0; lane < this.count; from = this.listEnd[lane++]) {
      successors[first + lane] = next.intern(this.lists, from, this.listEnd[lane]);
    }
    shown.fill(views.values[views.values.length - 1] & ALARM_BIT, first, first + this.count);
    for (let at = firstVerdict; at < changedCount; at++) this.showVerdict(views.changed[at], shown, first);
    exports.clear(changedCount);
    this.count = 0;
    this.strikeCount = 0;
  }

  private strikeWord(node: number): number {
    const { strikeOf, pending } = this.kernel.views;
    if (strikeOf[node] === 0) strikeOf[node] = ++this.strikeCount;
    pending[node >> 5] |= 1 << node;
    return strikeOf[node] * 2 * PLANE_WORDS + (this.count >> 5);
  }

  private firstChangedFrom(node: number, end: number): number {
    const { changed } = this.kernel.views;
    let at = end;
    while (at > 0 && changed[at - 1] >= node) at--;
    return at;
  }

  /** Turns planes by flip-flop into lists by lane, with a counting sort. */
  private listDifferences(from: number, to: number): void {
    const { changed, differences } = this.kernel.views;
    const { listEnd } = this;
    listEnd.fill(0);
    for (let at = from; at < to; at++) {
      const plane = changed[at] * PLANE_WORDS;
      for (let word = 0; word < PLANE_WORDS; word++) {
        for (let bits = differences[plane + word]; bits !== 0; bits &= bits - 1) {
          listEnd[lowestLane(word, bits) + 1]++;
        }
      }
    }
    for (let lane = 0; lane < LANES; lane++) listEnd[lane + 1] += listEnd[lane];
    const lists = withRoom(this.lists, listEnd[LANES]);
    for (let at = from; at < to; at++) {
      const plane = changed[at] * PLANE_WORDS;
      const flipFlop = changed[at] - this.program.firstSink;
      for (let word = 0; word < PLANE_WORDS; word++) {
        for (let bits = differences[plane + word]; bits !== 0; bits &= bits - 1) {
          lists[listEnd[lowestLane(word, bits)]++] = flipFlop;
        }
      }
    }
    this.lists = lists;
  }

  private showVerdict(node: number, shown: Int32Array, first: number): void {
    const { differences } = this.kernel.views;
    const severity = node - this.program.firstSink - this.program.initialState.length;
    const sign = severity < SEVERITIES.length ? severity + 1 : ALARM_BIT;
    for (let word = 0; word < PLANE_WORDS; word++) {
      for (let bits = differences[node * PLANE_WORDS + word]; bits !== 0; bits &= bits - 1) {
        shown[first + lowestLane(word, bits)] ^= sign;
      }
    }
  }
}

function lowestLane(word: number, bits: number): number {
  return 32 * word + 31 - Math.clz32(bits & -bits);
}
