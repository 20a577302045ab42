import { type Decoded, decode } from '../../../float/encoding.js';
import { exactProduct, negated, roundedSum } from '../../../float/reference.js';
import type { PortValues } from '../../../simulation/planes.js';
import { roundingOf } from '../../blocks/ieee-ports.js';
import type { DesignSettings, ExactReading, Model } from '../../design.js';

/** One register follows the multiplier and one the adder. */
const CORE_LATENCY = 2;

function roundTwice({ format, tininess }: DesignSettings, inputs: PortValues): PortValues {
  const [a, b, c] = [inputs.a, inputs.b, inputs.c].map((bits) => decode(format, bits));
  const op = Number(inputs.op ?? 0n);
  const mode = roundingOf(inputs);
  const product = roundedSum(format, [negated(exactProduct(a, b), (op & 2) !== 0)], mode, tininess);
  const total = roundedSum(
    format,
    [decode(format, product.bits), negated(c, (op & 1) !== 0)],
    mode,
    tininess,
  );
  return { y: total.bits, flags: BigInt(product.flags | total.flags) };
}

export function unfusedModel(settings: DesignSettings): Model {
  const latency = CORE_LATENCY + Number(settings.options.delay);
  const inFlight = new Array<PortValues | undefined>(latency).fill(undefined);
  const queue: PortValues[] = [];
  return (inputs) => {
    const ready = queue.length < Number(settings.options.queue);
    if (ready) {
      const finished = inFlight.shift();
      if (finished) queue.push(finished);
      inFlight.push(inputs.idle ? undefined : roundTwice(settings, inputs));
    }
    const shown = inputs.stall ? queue.at(0) : queue.shift();
    return { y: 0n, flags: 0n, ...shown, valid: shown ? 1n : 0n, ready: ready ? 1n : 0n };
  };
}

/** Results leave in the order in which their operations were accepted. */
export function unfusedExact({ format }: DesignSettings): ExactReading {
  const accepted: Decoded[][] = [];
  return ({ op = 0n, ...inputs }, { y, valid, ready }) => {
    if (ready && !inputs.idle) {
      const [a, b, c] = [inputs.a, inputs.b, inputs.c].map((bits) => decode(format, bits));
      accepted.push([negated(exactProduct(a, b), (op & 2n) !== 0n), negated(c, (op & 1n) !== 0n)]);
    }
    const leaving = accepted.splice(0, valid && !inputs.stall ? 1 : 0);
    return leaving.map((terms) => ({ format, delivered: decode(format, y), terms }));
  };
}
