import {
  NO_WINDOW,
  SITE_FIELDS,
  SITE_SOURCE,
  SOURCE_BOTH,
  SOURCE_END,
  SOURCE_FIELDS,
  SOURCE_ONLY_X,
  SOURCE_ONLY_Y,
  SOURCE_SEEDS,
  SOURCE_STEPS,
  SOURCE_X,
  SOURCE_Y,
  VERDICT_PLANES,
} from '../parallel/codes';
import { ALL_LANES, demandLanes, demandOf, NO_LANES, setDemand } from './demand';
import { evaluate } from './evaluate';
import {
  copyPlane,
  demands,
  entry,
  faulty,
  faultyOf,
  goodOf,
  liveLanes,
  planeBytes,
  pool,
  siteCount,
  sites,
  skip,
  sourceCount,
  sources,
  VECTOR_BYTES,
  verdictOf,
  xorPlanes,
} from './layout';
import { propagate } from './propagate';

function field(source: i32, name: i32): i32 {
  return entry(sources, source * SOURCE_FIELDS + name);
}

/** Finds the verdict of every source that a site needs. */
export function findVerdicts(): void {
  memory.fill(demands, NO_LANES, usize(sourceCount));
  for (let site = 0; site < siteCount; site++) {
    if (!load<u8>(skip + usize(site))) setDemand(entry(sites, site * SITE_FIELDS + SITE_SOURCE), ALL_LANES);
  }
  for (let source = 1; source < sourceCount; source++) {
    const demand = demandOf(source);
    if (demand === ALL_LANES) copyPlane(verdictOf(source), liveLanes);
    if (demand !== NO_LANES && field(source, SOURCE_X) !== NO_WINDOW) crossWindow(source);
  }
  for (let source = sourceCount - 1; source > 0; source--) {
    if (demandOf(source) === NO_LANES) continue;
    if (field(source, SOURCE_X) !== NO_WINDOW) combine(source);
    else propagate(source, field(source, SOURCE_SEEDS), field(source, SOURCE_STEPS));
  }
}

/** Leaves the lanes in which x and y differ in the source's first two planes, and asks for their verdicts. */
function crossWindow(source: i32): void {
  const first = field(source, SOURCE_SEEDS);
  const steps = field(source, SOURCE_STEPS);
  const end = field(source, SOURCE_END);
  const x = verdictOf(source);
  const y = x + planeBytes;
  for (let at = first; at < steps; at++) xorPlanes(faultyOf(entry(pool, at)), goodOf(entry(pool, at)), x);
  for (let at = steps; at < end; at++) evaluate(faulty, entry(pool, at));
  if (xorPlanes(x, faultyOf(field(source, SOURCE_X)), goodOf(field(source, SOURCE_X)))) {
    demandLanes(field(source, SOURCE_ONLY_X), x, x, 0);
  }
  if (xorPlanes(y, faultyOf(field(source, SOURCE_Y)), goodOf(field(source, SOURCE_Y)))) {
    demandLanes(field(source, SOURCE_ONLY_Y), y, x, -1);
    demandLanes(field(source, SOURCE_BOTH), x, y, 0);
  }
  for (let at = first; at < end; at++) copyPlane(faultyOf(entry(pool, at)), goodOf(entry(pool, at)));
}

function combine(source: i32): void {
  const verdict = verdictOf(source);
  const onlyX = verdictOf(field(source, SOURCE_ONLY_X));
  const onlyY = verdictOf(field(source, SOURCE_ONLY_Y));
  const both = verdictOf(field(source, SOURCE_BOTH));
  for (let at: usize = 0; at < planeBytes; at += VECTOR_BYTES) {
    const x = v128.load(verdict + at);
    const y = v128.load(verdict + planeBytes + at);
    for (let offset = at; offset < planeBytes * VERDICT_PLANES; offset += planeBytes) {
      const withX = v128.bitselect(v128.load(both + offset), v128.load(onlyX + offset), y);
      v128.store(verdict + offset, v128.bitselect(withX, v128.and(v128.load(onlyY + offset), y), x));
    }
  }
}
