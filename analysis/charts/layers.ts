// A layered drawing of a small graph, after Sugiyama: break cycles, assign rows, order each row.

export type Link = readonly [from: number, to: number];

/** A node, or a waypoint where a link passes through a row. */
export interface Slot {
  readonly node?: number;
  readonly parents: Slot[];
}

const MOST_IN_A_ROW = 4;

function reaches(links: readonly Link[], from: number, to: number): boolean {
  const seen = new Set([from]);
  for (const node of seen) for (const [start, end] of links) if (start === node) seen.add(end);
  return seen.has(to);
}

/** Drops each link that closes a loop with earlier ones, then each that a longer path implies. */
export function essentialLinks(links: readonly Link[]): Link[] {
  const acyclic: Link[] = [];
  for (const link of links) if (!reaches(acyclic, link[1], link[0])) acyclic.push(link);
  const without = (link: Link): Link[] => acyclic.filter((other) => other !== link);
  return acyclic.filter((link) => !reaches(without(link), ...link));
}

/** Each node takes the first row with room below all that feed it. */
function assignRows(nodes: number, links: readonly Link[]): number[] {
  const rows: number[] = [];
  const filled: number[] = [];
  const place = (node: number): number => {
    if (rows[node] !== undefined) return rows[node];
    let row = Math.max(0, ...links.filter(([, to]) => to === node).map(([from]) => place(from) + 1));
    while (filled[row] >= MOST_IN_A_ROW) row++;
    filled[row] = (filled[row] ?? 0) + 1;
    rows[node] = row;
    return row;
  };
  return Array.from({ length: nodes }, (_, node) => place(node));
}

/** Rows from the top, each from the left. A slot's parents are all in the row above. */
export function layerGraph(nodes: number, allLinks: readonly Link[]): Slot[][] {
  const links = essentialLinks(allLinks);
  const rowOf = assignRows(nodes, links);
  const rows = Array.from({ length: Math.max(-1, ...rowOf) + 1 }, (): Slot[] => []);
  // A node's trail is itself and the waypoints below it, which all its long links share.
  const trails = rowOf.map((row, node): Slot[] => {
    const slot = { node, parents: [] };
    rows[row].push(slot);
    return [slot];
  });
  for (const [from, to] of links) {
    const trail = trails[from];
    while (rowOf[from] + trail.length < rowOf[to]) {
      const waypoint = { parents: trail.slice(-1) };
      rows[rowOf[from] + trail.length].push(waypoint);
      trail.push(waypoint);
    }
    trails[to][0].parents.push(trail[rowOf[to] - rowOf[from] - 1]);
  }
  for (let row = 1; row < rows.length; row++) {
    const centre = ({ parents }: Slot): number =>
      parents.reduce((sum, parent) => sum + rows[row - 1].indexOf(parent), 0) / Math.max(1, parents.length);
    rows[row].sort((a, b) => centre(a) - centre(b));
  }
  return rows;
}
