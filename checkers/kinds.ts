export const CHECKERS = [
  'none',
  'mod3',
  'mod7',
  'mod15',
  'mod31',
  'mod63',
  'mod127',
  'mod255',
  'duplicate',
] as const;
export type Checker = (typeof CHECKERS)[number];

export const GENERATORS = ['cyclic42', 'csa32', 'adder-tree'] as const;
export type Generator = (typeof GENERATORS)[number];

export const PROTECTIONS = ['paper', 'full'] as const;
export type Protection = (typeof PROTECTIONS)[number];

/** The m of a checker modulo 2^m − 1; undefined for the others. */
export function modulusBits(checker: string): number | undefined {
  return checker.startsWith('mod') ? Math.log2(Number(checker.slice(3)) + 1) : undefined;
}
