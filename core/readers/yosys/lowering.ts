import type { Design } from './design.js';
import { ASSIGNMENT } from './labels.js';

// Selections, in the postfix notation of Yosys's `select`.
const INSTANCES = 'c:* c:$* %d t:$* t:$paramod* %d %d';
const GATES =
  't:$and t:$or %u t:$xor %u t:$xnor %u t:$not %u r:Y_WIDTH=1 %i t:$mux r:WIDTH=1 %i %u t:$_* %u t:$sop %u t:$lut %u';
const INFERRED = 'c:* a:residua_gate %d';
const NAMED_WIRES = 'w:* w:$* %d';

const GATE_TYPES = ['and', 'or', 'xor', 'xnor', 'not', 'mux', 'sop', 'lut'];
const ARITHMETIC = 'add sub mul neg div mod shl shr sshl sshr lt le gt ge eq ne'.split(' ');
/** Before a gate's type, this hides it from `techmap`. */
const DISGUISE = 'residua$kept';

/**
 * Reduces a design to one-bit cells. Instances and one-bit operators stay as they are written. Only what
 * Yosys itself makes of wider operators has its constants folded, and never across a named net. No pass
 * here merges equal gates or flip-flops, which would remove redundancy; `wreduce` would, if it saw registers.
 */
export const LOWERING = [
  `setattr -set keep 1 ${INSTANCES}`,
  `setattr -set keep 1 -set residua_gate 1 ${GATES}`,
  // Once before `proc`, which would look through assignments, and once for those that it adds.
  `insbuf -buf ${ASSIGNMENT} A Y ${NAMED_WIRES}`,
  'proc -noopt',
  `insbuf -buf ${ASSIGNMENT} A Y ${NAMED_WIRES}`,
  `setattr -set keep 1 a:residua_gate %co2 t:${ASSIGNMENT} %i`,
  ...GATE_TYPES.map((type) => `chtype -map $${type} ${DISGUISE}$${type} a:residua_gate`),
  'opt_clean',
  'memory_collect',
  'memory_map',
  `opt_expr ${INFERRED}`,
  `wreduce ${ARITHMETIC.map((type) => `t:$${type}`).join(' ')}`,
  'techmap',
  `opt_expr ${INFERRED}`,
  'opt_clean',
];

export function restoreGates(design: Design): void {
  for (const { cells } of design.values()) {
    for (const cell of cells.values())
      if (cell.type.startsWith(DISGUISE)) cell.type = cell.type.slice(DISGUISE.length);
  }
}
