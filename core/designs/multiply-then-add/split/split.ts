import { choose, place } from '../../../arithmetic/words.js';
import { scaled, unsigned } from '../../../identity/expression.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { ONE } from '../../../netlist/netlist.js';
import { substituteCondition } from '../../blocks/conditions.js';
import { floatOutputs } from '../../blocks/ieee-ports.js';
import type { Term } from '../../blocks/order.js';
import { pack } from '../../blocks/pack.js';
import { choosePrediction, protectionsFor, resultIdentities } from '../../blocks/prediction.js';
import { styleOptions } from '../../blocks/style.js';
import type { Design, DesignSettings, Unit } from '../../design.js';
import { chooseResult, modalModel, modalOperands } from '../modes.js';
import { type AdderOperand, addPipe } from './adder.js';
import { multiplyPipe } from './multiplier.js';

const CONTROL_PATHS = [
  'unpack',
  'control',
  'multiply/exponent/limit',
  'multiply/adder/control',
  'multiply/rounder/decision',
  'multiply/rounder/status',
  'add/order/compare',
  'add/order/distance',
  'add/adder/control',
  'add/rounder/decision',
  'add/rounder/status',
  'result/status',
  'pack/control',
];

/** An ordinary operand, as wide as an unrounded product. */
function widened(term: Term, width: number): AdderOperand {
  const padding = width - term.significand.length;
  return {
    ...term,
    significand: place(term.significand, padding, width),
    prediction: {
      significand: scaled(unsigned(term.significand), padding),
      exponent: unsigned(term.exponent),
    },
  };
}

function build(circuit: Circuit, settings: DesignSettings): Unit {
  const { format } = settings;
  const operands = modalOperands(circuit, format);
  const { multiplies, adds } = operands;
  const multiplier = multiplyPipe(circuit.scope('multiply'), settings, operands);

  const { handOver } = multiplier;
  const plain = widened(operands.a, handOver.significand.length);
  const entry = circuit.block('add/entry');
  const first = {
    sign: handOver.sign,
    exponent: choose(entry, adds, handOver.exponent, plain.exponent, 'exponent'),
    significand: choose(entry, adds, handOver.significand, plain.significand, 'bit'),
    prediction: choosePrediction(adds, multiplier.handOverPrediction, plain.prediction),
  };
  const second = widened({ ...operands.c, sign: operands.addendTerm.sign }, handOver.significand.length);
  const adder = addPipe(circuit.scope('add'), settings, operands, first, second);

  const result = chooseResult(
    circuit.block('result'),
    multiplies,
    adder.result.rounded,
    multiplier.result.rounded,
  );
  const packed = pack(circuit.block('pack'), format, result, operands.specials);
  floatOutputs(circuit, format, packed);

  const conditions = [multiplier.sticky, adder.sticky, substituteCondition(packed)];
  return {
    identities: (taps, delivered) => {
      const cancelled = taps.andNot(adder.cancelled, multiplies, 'cancelled');
      const prediction = choosePrediction(multiplies, adder.result.prediction, multiplier.result.prediction);
      // A rounded product enters the adder in a plain multiplication, and nobody reads that sum.
      const alignment = adder.alignment(taps);
      return [
        ...resultIdentities(taps, format, { ...packed, y: delivered.y, cancelled }, prediction),
        { ...alignment, when: taps.andNot(alignment.when ?? ONE, multiplies, 'uses_adder') },
      ];
    },
    conditions,
    controls: { subtracts: [operands.subtracts], product_shift: multiplier.count, ...adder.controls },
    fullProtection: protectionsFor(conditions, CONTROL_PATHS),
  };
}

export const split: Design = {
  id: 'split',
  summary: 'Separate multiply and add pipes, which both normalise before they add and round by injection',
  source:
    'Lutz, Fused Multiply-Add Microarchitecture Comprising Separate Early-Normalizing Multiply and Add Pipelines, ARITH-20, 2011',
  ieeeFma: true,
  options: styleOptions(),
  defaultFormat: 'binary64',
  stages: 8,
  build,
  model: modalModel,
};
