import { Gate } from './netlist.js';

// The unit-gate model: a two-input AND, OR, NAND or NOR is 1 in area and delay, XOR and XNOR are 2,
// and inverters are free. A multiplexer counts as its three gates, a wider gate as a balanced tree.

/** Six NAND gates. Used only to price hardening: logic area never includes flip-flops. */
export const FLIP_FLOP_AREA = 6;

function twoInputCost(kind: Gate): number {
  if (kind === Gate.Xor || kind === Gate.Xnor) return 2;
  return kind >= Gate.And && kind <= Gate.Nor ? 1 : 0;
}

export function unitArea(kind: Gate, inputs: number): number {
  return kind === Gate.Mux ? 3 : twoInputCost(kind) * Math.max(inputs - 1, 0);
}

export function unitDelay(kind: Gate, inputs: number): number {
  const levels = 32 - Math.clz32(Math.max(inputs - 1, 0));
  return kind === Gate.Mux ? 2 : twoInputCost(kind) * levels;
}
