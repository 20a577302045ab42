import {
  COUNT_DETECTED,
  COUNT_FALSE_ALARM,
  COUNT_FIELDS,
  COUNT_FIRST_ESCAPE,
  COUNT_FIRST_WRONG,
  COUNT_SDC,
  SITE_CONDITION,
  SITE_FIELDS,
  SITE_POLARITY,
  SITE_SOURCE,
} from '../parallel/codes';
import {
  alarmNode,
  entry,
  escapes,
  goodOf,
  laneBytes,
  laneCounts,
  liveLanes,
  planeBytes,
  severityCounts,
  siteCount,
  siteCounts,
  sites,
  skip,
  VECTOR_BYTES,
  verdictOf,
} from './layout';

const OUTCOMES = 3;
const BYTE_LIMIT = 255;

/** Counts the outcomes of the sites from `first` up to `end`, in a block that starts at the given operation. */
export function tally(first: i32, end: i32, operation: i32): void {
  for (let chunk = first; chunk < end; chunk += BYTE_LIMIT) {
    for (let site = chunk; site < min(end, chunk + BYTE_LIMIT); site++) tallySite(site, operation);
    flushLaneBytes();
  }
}

function tallySite(site: i32, operation: i32): void {
  const verdict = verdictOf(entry(sites, site * SITE_FIELDS + SITE_SOURCE));
  const condition = goodOf(entry(sites, site * SITE_FIELDS + SITE_CONDITION));
  const polarity = i32x4.splat(entry(sites, site * SITE_FIELDS + SITE_POLARITY));
  const simulated = i32x4.splat(load<u8>(skip + usize(site)) ? 0 : -1);
  const counts = siteCounts + usize(site * COUNT_FIELDS) * 4;
  for (let at: usize = 0; at < planeBytes; at += VECTOR_BYTES) {
    const live = v128.and(v128.load(liveLanes + at), simulated);
    const active = v128.and(live, v128.xor(v128.load(condition + at), polarity));
    const low = v128.load(verdict + planeBytes + at);
    const middle = v128.load(verdict + 2 * planeBytes + at);
    const high = v128.load(verdict + 3 * planeBytes + at);
    const wrong = v128.and(active, v128.or(low, v128.or(middle, high)));
    const changed = v128.and(active, v128.load(verdict + at));
    const alarm = v128.xor(changed, v128.and(live, v128.load(goodOf(alarmNode) + at)));
    const sdc = v128.andnot(wrong, alarm);
    v128.store(escapes + at * usize(siteCount) + usize(site) * VECTOR_BYTES, sdc);
    count(counts, COUNT_DETECTED, at, v128.and(wrong, alarm));
    count(counts, COUNT_FALSE_ALARM, at, v128.andnot(alarm, wrong));
    noteFirst(counts + COUNT_FIRST_WRONG * 4, wrong, operation + i32(at) * 8);
    if (!v128.any_true(sdc)) continue;
    count(counts, COUNT_SDC, at, sdc);
    noteFirst(counts + COUNT_FIRST_ESCAPE * 4, sdc, operation + i32(at) * 8);
    countSeverities(sdc, low, middle, high);
  }
}

function population(lanes: v128): i32 {
  return i32(popcnt(i64x2.extract_lane(lanes, 0)) + popcnt(i64x2.extract_lane(lanes, 1)));
}

/** Adds to the site's count, and to a byte for each lane: eight vectors, one for each bit of a byte. */
function count(counts: usize, outcome: i32, at: usize, lanes: v128): void {
  if (!v128.any_true(lanes)) return;
  const total = counts + usize(outcome) * 4;
  store<i32>(total, load<i32>(total) + population(lanes));
  const bytes = laneBytes + (usize(outcome) * planeBytes + at) * 8;
  for (let bit = 0; bit < 8; bit++) {
    const to = bytes + usize(bit) * VECTOR_BYTES;
    v128.store(to, i8x16.add(v128.load(to), v128.and(i32x4.shr_u(lanes, bit), i8x16.splat(1))));
  }
}

function flushLaneBytes(): void {
  for (let at: usize = 0; at < planeBytes * 8 * OUTCOMES; at++) {
    const lane = (at & ~127) + ((at & 15) << 3) + ((at >> 4) & 7);
    store<u32>(laneCounts + lane * 4, load<u32>(laneCounts + lane * 4) + load<u8>(laneBytes + at));
    store<u8>(laneBytes + at, 0);
  }
}

function noteFirst(first: usize, lanes: v128, operation: i32): void {
  if (load<i32>(first) >= 0 || !v128.any_true(lanes)) return;
  const low = i64x2.extract_lane(lanes, 0);
  store<i32>(first, operation + i32(low !== 0 ? ctz(low) : 64 + ctz(i64x2.extract_lane(lanes, 1))));
}

function countSeverities(sdc: v128, low: v128, middle: v128, high: v128): void {
  const lesser = v128.andnot(sdc, high);
  const greater = v128.and(sdc, high);
  addSeverity(0, v128.andnot(lesser, middle));
  addSeverity(1, v128.andnot(lesser, low));
  addSeverity(2, v128.and(lesser, v128.and(low, middle)));
  addSeverity(3, v128.andnot(greater, v128.or(low, middle)));
  addSeverity(4, v128.and(greater, low));
  addSeverity(5, v128.and(greater, middle));
}

function addSeverity(severity: usize, lanes: v128): void {
  const total = severityCounts + severity * 8;
  store<u64>(total, load<u64>(total) + u64(population(lanes)));
}
