import { Random } from '../core/random.js';

const USUAL_SIZE = 32;

/**
 * A uniform sample, without replacement, of a stream that it never has to look at: it says which
 * positions to keep (Li's Algorithm L).
 */
export class Reservoir {
  private readonly random: Random;
  private seen = 0;
  private next = 0;
  private threshold = 1;

  constructor(
    seed: number,
    private readonly size = USUAL_SIZE,
  ) {
    this.random = new Random('reservoir', seed);
  }

  /** Passes `count` further items. For each that is kept, gives its slot and its position among these. */
  offer(count: number, keep: (slot: number, position: number) => void): void {
    while (this.next < this.seen + count) {
      keep(this.next < this.size ? this.next : this.random.below(this.size), this.next - this.seen);
      this.next++;
      if (this.next < this.size) continue;
      this.threshold *= (1 - this.random.uniform()) ** (1 / this.size);
      this.next += Math.floor(Math.log(1 - this.random.uniform()) / Math.log1p(-this.threshold));
    }
    this.seen += count;
  }
}
