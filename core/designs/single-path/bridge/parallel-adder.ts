import { add, increment } from '../../../arithmetic/adders.js';
import { carrySave } from '../../../arithmetic/counters.js';
import { choose, keepIf, topBit } from '../../../arithmetic/words.js';
import {
  bit,
  chosen,
  type Identity,
  minus,
  scaled,
  shiftedLeft,
  sum,
  unsigned,
} from '../../../identity/expression.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { type Net, ONE, type Word, ZERO } from '../../../netlist/netlist.js';
import { type AddedAndRounded, addAndRound, type SumPair } from '../../blocks/add-round.js';
import { controlSum, signOfSum } from '../../blocks/fma-operands.js';
import type { FloatResult } from '../../blocks/ieee-ports.js';
import { type Packed, pack } from '../../blocks/pack.js';
import type { Rounding } from '../../blocks/rounder.js';
import { styleOf } from '../../blocks/style.js';
import { type Unpacked, unpack } from '../../blocks/unpack.js';
import type { DesignSettings } from '../../design.js';
import { alignedTerms, checkedResult, significandIdentity, truncatedRows } from '../shared/equations.js';
import {
  closePath,
  type Distance,
  type FarPath,
  farPath,
  LOW_BITS,
  measureDistance,
  ordered,
} from './paths.js';

export interface ParallelAdder extends FloatResult {
  readonly settings: DesignSettings;
  readonly operands: readonly Unpacked[];
  readonly isActive: Net;
  readonly subtracts: Net;
  readonly distance: Distance;
  readonly far: FarPath;
  /** The decisions of the path that was taken. */
  readonly swaps: Net;
  readonly leftCount: Word;
  readonly cancelled: Net;
  readonly rounded: AddedAndRounded;
  readonly packed: Packed;
}

/** Two whole adders, of which the second sits behind a row that adds the one. */
const twinAdders: SumPair = (circuit, [x, y], network) => {
  const raised = carrySave(circuit.scope('plus_one'), [x, y, [ONE]], x.length);
  return [
    add(circuit.scope('plain'), x, y, ZERO, network).sum,
    add(circuit.scope('next'), raised[0], raised[1], ZERO, network).sum,
  ];
};

/** A dual-path adder with an add-round block of its own. Its outputs are zero unless it is active. */
export function addInParallel(
  circuit: Circuit,
  settings: DesignSettings,
  rounding: Rounding,
  operands: readonly [Unpacked, Unpacked],
  isActive: Net,
): ParallelAdder {
  const { format } = settings;
  const [x, y] = operands;
  const terms = controlSum(circuit.block('control'), rounding, y, x);
  const { control, subtracts } = terms;
  const distance = measureDistance(circuit.block('exponent'), x, y, subtracts);
  const far = farPath(circuit.block('far'), format, operands, distance, subtracts);
  const close = closePath(circuit.block('close'), operands, distance);

  const { isClose } = distance;
  const select = circuit.block('select');
  const [first, second] = far.rows.map((row, index) =>
    choose(select, isClose, row, close.rows[index], `row${index}_bit`),
  );
  const exponentSelect = select.scope('exponent');
  const farExponent = increment(
    exponentSelect,
    [...distance.larger, ZERO],
    exponentSelect.not(subtracts),
  ).sum;
  const exponent = choose(exponentSelect, isClose, farExponent, close.exponent);
  const swaps = control.mux(isClose, distance.swaps, close.swaps, 'swaps');
  const cancelled = control.and(isClose, close.cancelled, 'cancelled');
  const sign = signOfSum(terms, { productLarger: control.and(swaps, subtracts, 'second_larger'), cancelled });

  const unadded = { sign, rows: [first, second] as const, exponent };
  const rounded = addAndRound(
    circuit.block('add_round'),
    settings,
    rounding,
    unadded,
    styleOf(settings).adder,
    twinAdders,
  );
  const packer = circuit.block('pack');
  const packed = pack(packer, format, rounded, terms.specials);
  const [gatedSign, ...flags] = keepIf(
    packer.scope('control'),
    [topBit(packed.y), ...packed.flags],
    isActive,
    'active',
  );
  return {
    y: [...keepIf(packer.scope('select'), packed.y.slice(0, -1), isActive, 'active'), gatedSign],
    flags,
    ...{ settings, operands, isActive, subtracts, distance, far, swaps, cancelled, rounded, packed },
    leftCount: close.count,
  };
}

/** One equation serves both paths: the close one loses no bits, and the far one does not shift left. */
export function adderIdentities(
  taps: Circuit,
  adder: ParallelAdder,
  z: Word,
  extended: ReadonlySet<string>,
): Identity[] {
  const { operands, subtracts, distance, rounded, isActive } = adder;
  const checked = checkedResult(
    taps,
    unpack(taps.scope('result'), adder.settings.format, z),
    rounded,
    adder.packed.isOrdinary,
    extended,
  );
  const result = { ...checked, isChecked: taps.and(checked.isChecked, isActive, 'is_checked_and_active') };
  const leftCount = keepIf(taps, adder.leftCount, distance.isClose, 'left_count');

  const [larger, smaller] = ordered(taps, adder.swaps, operands[0], operands[1]);
  const aligned = sum(...alignedTerms(taps, smaller, LOW_BITS, distance.count, adder.far.aligned));
  const magnitude = sum(scaled(unsigned(larger), LOW_BITS), minus(aligned, subtracts));
  const truncated = truncatedRows(shiftedLeft(magnitude, [subtracts], leftCount), rounded);

  const [first, second] = operands.map((operand) => unsigned(operand.exponent));
  const moved = sum(bit(subtracts), unsigned(leftCount), bit(rounded.corrected));
  return [
    {
      ...significandIdentity(truncated, rounded, result),
      name: 'parallel_significand',
    },
    {
      name: 'parallel_alignment',
      left: minus(sum(first, minus(second)), distance.swaps),
      right: unsigned(distance.count),
      when: taps.andNot(isActive, distance.clamped, 'unclamped'),
    },
    {
      name: 'parallel_exponent',
      left: sum(chosen(adder.swaps, first, second), bit(ONE), minus(moved), bit(rounded.carried)),
      right: unsigned(result.exponent),
      when: taps.andNot(result.isChecked, adder.cancelled, 'has_exponent'),
    },
  ];
}
