import { VERDICT_PLANES } from '../parallel/codes';
import { ALL_LANES, demandOf } from './demand';
import { evaluate } from './evaluate';
import {
  changedNodes,
  copyPlane,
  entry,
  faulty,
  faultyOf,
  goodOf,
  nodeCount,
  pending,
  planeBytes,
  pool,
  readerStart,
  readers,
  sourceOfNode,
  VECTOR_BYTES,
  verdictOf,
  xorPlanes,
} from './layout';

let pendingCount = 0;
let changedCount = 0;
/** Nodes evaluated so far, for benchmarks. */
export let evaluations: f64 = 0;

function noteChange(node: i32): void {
  store<i32>(changedNodes + (usize(changedCount++) << 2), node);
  const end = entry(readerStart, node + 1);
  let count = pendingCount;
  for (let at = entry(readerStart, node); at < end; at++) {
    const reader = entry(readers, at);
    const word = pending + (usize(reader >> 6) << 3);
    const bits = load<u64>(word);
    count += i32(~bits >> u64(reader)) & 1;
    store<u64>(word, bits | (u64(1) << u64(reader)));
  }
  pendingCount = count;
}

/** Follows a source's flip through every node that it changes, in order, and stores the verdict. */
export function propagate(source: i32, firstSeed: i32, endSeed: i32): void {
  const verdict = verdictOf(source);
  for (let at = firstSeed; at < endSeed; at++) {
    const seed = entry(pool, at);
    xorPlanes(faultyOf(seed), goodOf(seed), verdict);
    noteChange(seed);
  }
  const survivor = runEvents(entry(pool, firstSeed));
  for (let plane = 0; plane < VERDICT_PLANES; plane++) {
    const to = verdict + usize(plane) * planeBytes;
    if (survivor === 0) copyPlane(to, faultyOf(nodeCount - VERDICT_PLANES + plane));
    else inherit(to, survivor, plane);
  }
  while (changedCount > 0) {
    const node = entry(changedNodes, --changedCount);
    copyPlane(faultyOf(node), goodOf(node));
  }
}

/** Stops early, and returns the node, if the whole difference narrows to one whose verdict is known. */
function runEvents(from: i32): i32 {
  let word = from >> 6;
  let evaluated = 0;
  let survivor = 0;
  while (pendingCount > 0) {
    let bits = load<u64>(pending + (usize(word) << 3));
    while (bits === 0) bits = load<u64>(pending + (usize(++word) << 3));
    store<u64>(pending + (usize(word) << 3), bits & (bits - 1));
    const node = (word << 6) + i32(ctz(bits));
    pendingCount--;
    evaluated++;
    if (!evaluate(faulty, node)) continue;
    if (pendingCount === 0 && demandOf(entry(sourceOfNode, node)) === ALL_LANES) {
      store<i32>(changedNodes + (usize(changedCount++) << 2), node);
      survivor = node;
    } else noteChange(node);
  }
  evaluations += evaluated;
  return survivor;
}

function inherit(to: usize, node: i32, plane: i32): void {
  const known = verdictOf(entry(sourceOfNode, node)) + usize(plane) * planeBytes;
  for (let at: usize = 0; at < planeBytes; at += VECTOR_BYTES) {
    const differs = v128.xor(v128.load(faultyOf(node) + at), v128.load(goodOf(node) + at));
    v128.store(to + at, v128.and(differs, v128.load(known + at)));
  }
}
