import { increment } from '../../../arithmetic/adders.js';
import { countLeadingZeros } from '../../../arithmetic/leading-zeros.js';
import { magnitudeOfSum } from '../../../arithmetic/magnitude.js';
import { shiftLeftWithSpill } from '../../../arithmetic/shifters.js';
import { anyOf, choose, constantWord, invertIf, place, resize } from '../../../arithmetic/words.js';
import {
  chosen,
  constant,
  type Identity,
  minus,
  scaled,
  shiftedLeft,
  sum,
  unsigned,
} from '../../../identity/expression.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { ZERO } from '../../../netlist/netlist.js';
import {
  losslessCondition,
  normalisedCondition,
  stickyCondition,
  substituteCondition,
} from '../../blocks/conditions.js';
import { controlSum, signOfSum } from '../../blocks/fma-operands.js';
import { pack } from '../../blocks/pack.js';
import { afterRounding, protectionsFor, resultIdentities } from '../../blocks/prediction.js';
import { decodeRounding, round } from '../../blocks/rounder.js';
import { clampCount, limitLeftShift, shiftRightSticky } from '../../blocks/shift-control.js';
import { productClass } from '../../blocks/specials.js';
import { styleOf, styleOptions } from '../../blocks/style.js';
import { unpack } from '../../blocks/unpack.js';
import type { Delivered, Design, DesignSettings, Unit } from '../../design.js';
import { countInput, operandInput } from '../ports.js';
import { chooseMode, measureGap } from './mode.js';
import { tangramExact, tangramModel } from './model.js';
import { splitMultiply } from './multiplier.js';

/** A guard, a round and a sticky bit below the product. */
const LOW_BITS = 3;

const DECISIONS = [
  'unpack',
  'control',
  'exponent',
  'mode',
  'halves/a/decision',
  'halves/b/decision',
  'adder/control',
  'rounder/decision',
  'rounder/status',
  'pack/control',
];

function build(circuit: Circuit, settings: DesignSettings): Unit {
  const { format } = settings;
  const { precision } = format;
  const style = styleOf(settings);
  const field = 2 * precision + LOW_BITS;
  const unpacker = circuit.block('unpack');
  const operands = (['a', 'b', 'c'] as const).map((name) =>
    unpack(unpacker.scope(name), format, operandInput(circuit, format, name)),
  );
  const [a, b, c] = operands;
  const threshold = countInput(circuit, 'threshold', precision + 1);
  const control = circuit.block('control');
  const nearEven = decodeRounding(control, constantWord(0, 3));
  const sumControl = controlSum(control, nearEven, productClass(control, a, b, ZERO), c);
  const { subtracts } = sumControl;

  const exponents = circuit.block('exponent');
  const gap = measureGap(exponents, format, operands);
  const enables = chooseMode(circuit.block('mode'), format, operands, gap, threshold);
  const product = splitMultiply(circuit, format, [a.significand, b.significand], enables, style);

  const productLeads = exponents.andNot(enables.head, gap.addendAbove, 'product_leads');
  const alignment = clampCount(exponents.scope('clamp'), gap.distance, field - 1);
  const aligner = circuit.block('aligner');
  const terms = [place(product.bits, LOW_BITS, field), place(c.significand, field - precision, field)];
  const leading = choose(aligner.scope('swap'), productLeads, terms[1], terms[0], 'leading');
  const trailing = choose(aligner.scope('swap'), productLeads, terms[0], terms[1], 'trailing');
  const aligned = shiftRightSticky(aligner, trailing, alignment.count, 1);

  const adder = circuit.block('adder');
  const signed = invertIf(adder, resize(aligned.bits, field + 2), subtracts);
  const total = magnitudeOfSum(adder, [resize(leading, field + 2), signed], subtracts, style.adder);
  const cancelled = total.minusOne;
  const productLarger = control.and(subtracts, control.xor(productLeads, total.negative), 'product_larger');

  const normaliser = circuit.block('normaliser');
  const anchor = choose(normaliser, productLeads, c.exponent, gap.productExponent.slice(0, -1), 'anchor');
  const { count, exponent } = limitLeftShift(
    normaliser.scope('limit'),
    countLeadingZeros(normaliser.scope('count'), total.magnitude),
    increment(normaliser.scope('exponent'), [...anchor, ZERO]).sum,
  );
  const { shifted, spills } = shiftLeftWithSpill(normaliser.scope('shifter'), total.magnitude, count);
  const tail = shifted.slice(0, -precision - 2);
  const [roundBit, guard, ...significand] = shifted.slice(tail.length);
  const sticky = anyOf(normaliser.scope('sticky'), tail, 'sticky');
  const sign = signOfSum(sumControl, { productLarger, cancelled });
  const value = { sign, exponent, significand, guard, round: roundBit, sticky };
  const rounded = round(circuit.block('rounder'), settings, nearEven, value);
  const packed = pack(circuit.block('pack'), format, rounded, sumControl.specials);
  circuit.output('y', packed.y, { kind: 'float', format, role: 'result' });

  const identities = (taps: Circuit, { y }: Delivered, extended: ReadonlySet<string>): Identity[] => {
    const values = [scaled(product.value, LOW_BITS), scaled(unsigned(c.significand), field - precision)];
    const exact = sum(
      chosen(productLeads, values[1], values[0]),
      minus(aligned.valueFrom(chosen(productLeads, values[0], values[1])), subtracts),
    );
    const productExponent = sum(unsigned(a.exponent), unsigned(b.exponent), constant(1 - format.bias));
    const unrounded = {
      significand: scaled(
        sum(shiftedLeft(minus(exact, total.negative), count), minus(unsigned(tail))),
        -tail.length - 2,
      ),
      exponent: sum(
        chosen(productLeads, unsigned(c.exponent), productExponent),
        constant(1),
        minus(unsigned(count)),
      ),
    };
    const overflowed = extended.has('overflow')
      ? { rounded, isSpecial: sumControl.specials.isSpecial }
      : undefined;
    const checked = { y, isOrdinary: packed.isOrdinary, cancelled, overflowed };
    const reach = choose(taps, alignment.clamped, alignment.count, gap.distance, 'reach');
    return [
      ...resultIdentities(taps, format, checked, afterRounding(unrounded, value, rounded)),
      {
        name: 'alignment',
        left: sum(productExponent, minus(unsigned(c.exponent))),
        right: minus(unsigned(reach), gap.addendAbove),
      },
    ];
  };
  const conditions = [
    stickyCondition('align_sticky', aligned.bits[0], aligned.lost),
    stickyCondition('sticky', sticky, tail),
    losslessCondition('lossless', spills),
    normalisedCondition('normalised', value, cancelled),
    substituteCondition(packed),
  ];
  return {
    identities,
    extensions: ['overflow'],
    conditions,
    controls: {
      mode: [enables.head, enables.cross, enables.tail],
      subtracts: [subtracts],
      align_count: [productLeads, ...alignment.count],
      round_up: [rounded.roundUp],
    },
    fullProtection: ['extend:overflow', ...protectionsFor(conditions, DECISIONS)],
  };
}

export const tangram: Design = {
  id: 'tangram',
  summary:
    'An approximate FMA whose four sub-multipliers are switched off as the addend outgrows the product',
  source: 'Yao, Chen, Atmer and Kaxiras, TangramFP, 2024',
  ieeeFma: false,
  options: styleOptions({ encoding: 'and' }),
  defaultFormat: 'binary16',
  stages: 1,
  build,
  model: tangramModel,
  exact: tangramExact,
};
