import { carrySave } from '../../../arithmetic/counters.js';
import { magnitudeOfSum } from '../../../arithmetic/magnitude.js';
import { shiftRight } from '../../../arithmetic/shifters.js';
import { choose, invertIf, topBit } from '../../../arithmetic/words.js';
import { minus, sum } from '../../../identity/expression.js';
import type { Circuit } from '../../../netlist/circuit.js';
import type { FarField, FarSum } from '../two-path/far-path.js';
import type { Steering } from '../two-path/steer.js';
import type { Terms } from '../two-path/terms.js';

/**
 * Two shifters, one of them shared by the addend and the product's carry row; a row of full adders for either term
 * leading; and one end-around-carry adder as wide as the field, so that no row loses a bit before it is added.
 */
export function separatedFarAdder(
  circuit: Circuit,
  { subtracts, network }: Terms,
  steering: Steering,
  field: FarField,
): FarSum {
  const { addendLeads } = steering;
  const [sumRow, carryRow] = field.productRows;
  const aligner = circuit.block('aligner');
  const sharedInput = choose(aligner.scope('shared'), addendLeads, field.addend, carryRow, 'input');
  const shared = shiftRight(aligner.scope('shared'), sharedInput, steering.farCount);
  const movedSum = shiftRight(aligner.scope('sum_row'), sumRow, steering.productCount, topBit(sumRow));

  const adder = circuit.block('adder');
  const [withProductLeading, withAddendLeading] = Object.entries({
    product_leads: [sumRow, carryRow, shared],
    addend_leads: [movedSum, shared, field.addend],
  }).map(([name, [x, y, addend]]) => {
    const scope = adder.scope(name);
    return carrySave(scope, [x, y, invertIf(scope, addend, subtracts)], sumRow.length);
  });
  const [x, y] = withProductLeading.map((row, index) =>
    choose(adder.scope('select'), addendLeads, row, withAddendLeading[index], `row${index}_bit`),
  );
  const total = magnitudeOfSum(adder, [x, y], subtracts, network);

  const control = adder.scope('control');
  const productLarger = control.andNot(subtracts, total.negative, 'product_larger');
  const trailingLarger = control.mux(addendLeads, total.negative, productLarger, 'trailing_larger');
  return {
    magnitude: total.magnitude,
    value: minus(sum(field.leading, minus(field.trailing, subtracts)), trailingLarger),
    productLarger,
    cancelled: total.minusOne,
  };
}
