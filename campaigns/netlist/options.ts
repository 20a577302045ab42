import {
  DEFAULT_TIMING,
  LONGEST_RUN,
  LONGEST_WINDOW,
  RUN_CYCLES,
} from '../../injectors/sequential/timing.js';
import { list, type Point, pairs, single, sweep } from '../options/option.js';
import { integer, path, text } from '../options/values.js';

const LONGEST_LATENCY = 1024;

/** The options that read a user's circuit and say what its ports are for. */
export const NETLIST_OPTIONS = {
  netlist: list('FILE', 'your own circuit instead of a design: .bench, Verilog, BLIF or JSON', path),
  top: single('MODULE', 'its top module (default: the one that no other uses)', text),
  liberty: list('FILE', 'the Liberty library of its cells', path),
  include: list('DIR', 'a folder of Verilog include files', path),
  define: list('NAME[=VALUE]', 'a Verilog macro', text),
  alarm: list('PORT', 'the output that reports an error; PORT:low if it is active low', text),
  observe: list('PORT', 'the outputs that must be right (default: all but the alarm)', text),
  valid: single('PORT', 'the output that says when the others hold a result; PORT:low if active low', text),
  port: pairs('PORT=ROLE', 'multiplicand, multiplier, addend, result, rounding, flags or mode'),
  tie: pairs('PORT=VALUE', 'hold an input at a constant'),
  clock: single('PORT', 'the clock input (default: inferred)', text),
  reset: list('PORT', 'the reset input; PORT:low if it is active low, or none (default: inferred)', text),
  latency: single('N', 'cycles from operands to result (default: inferred)', integer(0, LONGEST_LATENCY)),
  identity: list('EQUATION', 'what the residue checker tests, such as "p = a * b"', {
    ...text,
    isWhole: (): boolean => true,
  }),
  scope: single('PATH', "the circuit's scope in a VCD, such as tb.dut (default: inferred)", text),
};

export type NetlistOptions = Point<typeof NETLIST_OPTIONS>;

/** The options of a campaign on a circuit with state. */
export const SEQUENTIAL_OPTIONS = {
  window: sweep(
    'N',
    `cycles for which an upset is watched (default: ${DEFAULT_TIMING.window})`,
    integer(1, LONGEST_WINDOW),
  ),
  at: sweep('CYCLE', 'strike only in this cycle of each run, from 0', integer(0, LONGEST_RUN - 1)),
  runCycles: sweep(
    'N',
    `cycles from one reset to the next (default: ${RUN_CYCLES})`,
    integer(1, LONGEST_RUN),
  ),
  warmUp: sweep(
    'N',
    `cycles before the first upset of a run (default: ${DEFAULT_TIMING.warmUp}; 0 with --vectors or --at)`,
    integer(0, LONGEST_RUN),
  ),
};

export type SequentialOptions = Point<typeof SEQUENTIAL_OPTIONS>;
