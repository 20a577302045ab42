import { MASKED, PLANE_WORDS, STEM, UNREAD } from '../codes';
import {
  changed,
  differences,
  literals,
  nodeCount,
  onlyReader,
  pending,
  pinValues,
  readerStart,
  readers,
  stemOf,
  strikeOf,
  strikes,
  values,
} from './layout';

// One clock cycle of a circuit with state. Every node is a multiplexer over three literals, so
// evaluation never branches on a kind of gate. A lane is one faulty machine, and a node's plane holds
// only where the lanes differ from the fault-free machine: it is zero wherever no fault reaches.

const PLANE_BYTES: usize = usize(PLANE_WORDS) * 4;
const VECTOR_BYTES: usize = 16;

function get(table: usize, index: i32): i32 {
  return load<i32>(table + (usize(index) << 2));
}

function set(table: usize, index: i32, value: i32): void {
  store<i32>(table + (usize(index) << 2), value);
}

function choose(select: i32, low: i32, high: i32): i32 {
  return (select & high) | (~select & low);
}

function planeOf(node: i32): usize {
  return differences + usize(node) * PLANE_BYTES;
}

/** Evaluates the fault-free machine from its inputs and state. A value is 0 or −1. */
export function settle(): void {
  for (let node = 1; node < nodeCount; node++) {
    const pins = 4 * node;
    for (let pin = 0; pin < 3; pin++) {
      const literal = get(literals, 3 * node + pin);
      set(pinValues, pins + pin, get(values, literal >> 1) ^ -(literal & 1));
    }
    const value = choose(get(pinValues, pins), get(pinValues, pins + 1), get(pinValues, pins + 2));
    set(pinValues, pins + 3, value);
    set(values, node, value);
  }
}

function pinWithFlip(reader: i32, pin: i32, flipped: i32): i32 {
  return get(pinValues, 4 * reader + pin) ^ -i32(get(literals, 3 * reader + pin) >> 1 === flipped);
}

/** Follows each node's flip down its fan-out-free path, to the stem whose flip it equals in this cycle. */
export function findStems(): void {
  for (let node = nodeCount - 1; node > 0; node--) {
    const reader = get(onlyReader, node);
    let stem = reader === STEM ? node : MASKED;
    if (reader !== STEM && reader !== UNREAD) {
      const value = choose(
        pinWithFlip(reader, 0, node),
        pinWithFlip(reader, 1, node),
        pinWithFlip(reader, 2, node),
      );
      stem = select<i32>(MASKED, get(stemOf, reader), value === get(values, reader));
    }
    set(stemOf, node, stem);
  }
}

function evaluate(node: i32): bool {
  const selects = planeOf(get(literals, 3 * node) >> 1);
  const lows = planeOf(get(literals, 3 * node + 1) >> 1);
  const highs = planeOf(get(literals, 3 * node + 2) >> 1);
  const pins = pinValues + (usize(node) << 4);
  const goodSelect = v128.load32_splat(pins);
  const goodLow = v128.load32_splat(pins, 4);
  const goodHigh = v128.load32_splat(pins, 8);
  const good = v128.load32_splat(pins, 12);
  const to = planeOf(node);
  let seen = i32x4.splat(0);
  for (let at: usize = 0; at < PLANE_BYTES; at += VECTOR_BYTES) {
    const faulty = v128.bitselect(
      v128.xor(v128.load(highs + at), goodHigh),
      v128.xor(v128.load(lows + at), goodLow),
      v128.xor(v128.load(selects + at), goodSelect),
    );
    const difference = v128.xor(faulty, good);
    v128.store(to + at, difference);
    seen = v128.or(seen, difference);
  }
  return v128.any_true(seen);
}

/** A strike is two planes: the lanes held at the fault-free value, and the lanes then inverted. */
function applyStrike(node: i32, strike: i32): bool {
  const held = strikes + usize(strike) * 2 * PLANE_BYTES;
  const to = planeOf(node);
  let seen = i32x4.splat(0);
  for (let at: usize = 0; at < PLANE_BYTES; at += VECTOR_BYTES) {
    const kept = v128.andnot(v128.load(to + at), v128.load(held + at));
    const difference = v128.xor(kept, v128.load(held + PLANE_BYTES + at));
    v128.store(to + at, difference);
    seen = v128.or(seen, difference);
  }
  erase(held);
  erase(held + PLANE_BYTES);
  set(strikeOf, node, 0);
  return v128.any_true(seen);
}

function erase(plane: usize): void {
  for (let at: usize = 0; at < PLANE_BYTES; at += VECTOR_BYTES) v128.store(plane + at, i32x4.splat(0));
}

function wakeReaders(node: i32): void {
  const end = get(readerStart, node + 1);
  for (let at = get(readerStart, node); at < end; at++) {
    const reader = get(readers, at);
    const word = pending + (usize(reader >> 6) << 3);
    store<u64>(word, load<u64>(word) | (u64(1) << u64(reader)));
  }
}

/** Evaluates the pending nodes and all that they change, in order. Returns the length of `changed`. */
export function propagate(): i32 {
  let count = 0;
  for (let first = 0; first < nodeCount; first += 64) {
    const word = pending + usize(first >> 3);
    for (let bits = load<u64>(word); bits !== 0; bits = load<u64>(word)) {
      store<u64>(word, bits & (bits - 1));
      const node = first + i32(ctz(bits));
      let differs = evaluate(node);
      const strike = get(strikeOf, node);
      if (strike !== 0) differs = applyStrike(node, strike);
      if (!differs) continue;
      set(changed, count++, node);
      wakeReaders(node);
    }
  }
  return count;
}

export function clear(changedCount: i32): void {
  for (let at = 0; at < changedCount; at++) erase(planeOf(get(changed, at)));
}
