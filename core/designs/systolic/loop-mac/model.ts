import { type Dyadic, dyadic } from '../../../float/dyadic.js';
import { type Decoded, decode, roundExact } from '../../../float/encoding.js';
import { exactProduct, roundedSum } from '../../../float/reference.js';
import type { PortValues } from '../../../simulation/planes.js';
import type { DesignSettings, Model } from '../../design.js';
import { LATENCY, type Window, windowOf } from './window.js';

/** An infinite or NaN sum takes in this many products, its cause included, before a new sum starts. */
const SPECIAL_CYCLES = 4;

class RunningSum {
  /** The worth of the accumulator's last bit, as a power of two. */
  private unit?: number;
  private total = 0n;
  private readonly specials: Decoded[] = [];
  specialCycles = 0;

  constructor(private readonly window: Window) {}

  add(product: Decoded): void {
    if (product.kind !== 'finite') this.specials.push(product);
    else if (product.value.mantissa !== 0n) this.addFinite(product.value);
    if (this.specials.length > 0) this.specialCycles++;
  }

  private addFinite({ mantissa, exponent }: Dyadic): void {
    const { format, guard, width } = this.window;
    this.unit ??= exponent + format.precision - guard;
    const shift = exponent - this.unit;
    if (2 * format.precision + shift >= width) this.overflow(mantissa);
    if (this.specials.length > 0) return;
    // A shift by a negative count rounds toward minus infinity.
    this.total += mantissa << BigInt(shift);
    if (BigInt.asIntN(width, this.total) !== this.total) this.overflow(this.total);
  }

  private overflow(cause: bigint): void {
    this.specials.push({ kind: 'infinity', negative: cause < 0n });
  }

  rounded(): bigint {
    const { format } = this.window;
    if (this.specials.length > 0) return roundedSum(format, this.specials).bits;
    return roundExact(format, dyadic(this.total, this.unit)).bits;
  }
}

export function loopMacModel(settings: DesignSettings): Model {
  const window = windowOf(settings);
  const inFlight: PortValues[] = Array.from({ length: LATENCY }, () => ({ y: 0n, broken: 0n }));
  let sum = new RunningSum(window);
  let broken = false;
  return ({ a, b, restart }) => {
    if (restart || sum.specialCycles === SPECIAL_CYCLES) sum = new RunningSum(window);
    sum.add(exactProduct(decode(window.format, a), decode(window.format, b)));
    broken = sum.specialCycles > 0 || (broken && !restart);
    inFlight.push({ y: sum.rounded(), broken: BigInt(broken) });
    return inFlight.splice(0, 1)[0];
  };
}
