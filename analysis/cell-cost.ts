import { InputError } from '../core/errors.js';
import { groupBy } from '../core/group.js';
import type { Library } from '../core/liberty/cell-type.js';
import { libraryInstances } from '../core/liberty/instances.js';
import { mapToLibrary } from '../core/liberty/mapping/map.js';
import { Gate, type Net, type Netlist, Role } from '../core/netlist/netlist.js';

/** Areas are in the library's own unit. `area` covers logic only. */
export interface CellSize {
  readonly area: number;
  /** Null if the library has no plain flip-flop to stand for ours. */
  readonly flipFlopArea: number | null;
}

export interface CellCost extends CellSize {
  readonly datapathArea: number;
  readonly checkerArea: number;
  /** Logic and flip-flops together. */
  readonly totalArea: number | null;
  /** The logic's area if gates are mapped to cells with one output only, which favours no style of adder. */
  readonly areaWithoutAdderCells: number;
  readonly blocks: readonly (CellSize & { readonly block: string; readonly checker: boolean })[];
  /** The largest share first. */
  readonly cells: readonly { readonly cell: string; readonly count: number; readonly area: number }[];
}

interface Counted {
  readonly cell: string;
  readonly area: number;
  readonly block: number;
  readonly isFlipFlop: boolean;
}

/** The area of a netlist's library cells, with its plain gates mapped to the library first. */
export function measureCellCost(
  netlist: Netlist,
  library: Library,
  hardened: ReadonlyMap<Net, { readonly areaFactor: number }> = new Map(),
): CellCost {
  const factors = new Map([...hardened].map(([net, { areaFactor }]) => [netlist.names[net], areaFactor]));
  const mapped = mapToLibrary(netlist, library);
  const cells = cellsOf(mapped, factors);
  const lacksFlipFlop = mapped.kinds.some(
    (kind, net) => kind === Gate.Dff && mapped.roles[net] !== Role.Observer && !mapped.libraryCells?.has(net),
  );
  const sizeOf = (some: readonly Counted[]): CellSize => ({
    area: areaOf(some.filter((cell) => !cell.isFlipFlop)),
    flipFlopArea: lacksFlipFlop ? null : areaOf(some.filter((cell) => cell.isFlipFlop)),
  });
  const inChecker = (cell: Counted): boolean => mapped.blocks[cell.block].checker;
  const byBlock = groupBy(cells, (cell) => cell.block);
  return {
    ...sizeOf(cells),
    datapathArea: sizeOf(cells.filter((cell) => !inChecker(cell))).area,
    checkerArea: sizeOf(cells.filter(inChecker)).area,
    totalArea: lacksFlipFlop ? null : areaOf(cells),
    areaWithoutAdderCells: sizeOf(cellsOf(mapToLibrary(netlist, library, { adders: false }), factors)).area,
    blocks: [...byBlock]
      .map(([index, some]) => ({
        block: mapped.blocks[index].name,
        checker: mapped.blocks[index].checker,
        ...sizeOf(some),
      }))
      .sort((a, b) => Number(a.checker) - Number(b.checker)),
    cells: [...groupBy(cells, ({ cell }) => cell)]
      .map(([cell, some]) => ({ cell, count: some.length, area: areaOf(some) }))
      .sort((a, b) => b.area - a.area),
  };
}

function cellsOf(netlist: Netlist, factors: ReadonlyMap<string, number>): Counted[] {
  const { names, kinds, blockOf } = netlist;
  return libraryInstances(netlist).map(([net, { name, area }]) => {
    if (area === undefined)
      throw new InputError(`the library gives no area for "${name}", the cell of "${names[net]}". Add one.`);
    return {
      cell: name,
      area: area * (factors.get(names[net]) ?? 1),
      block: blockOf[net],
      isFlipFlop: kinds[net] === Gate.Dff,
    };
  });
}

// Areas are decimal fractions, so a sum is cut back to the digits that mean something.
function areaOf(cells: readonly Counted[]): number {
  return Number(cells.reduce((total, { area }) => total + area, 0).toPrecision(10));
}
