import type { Cell } from '../../core/text/csv.js';

export type { Cell };

const NOTHING = '–';
const LOOKS_NUMERIC = /^[-+−<>≤≥±~]? ?[\d.]/;

/** A count with its thousands apart. */
export function grouped(count: number | bigint): string {
  return count.toLocaleString('en-US');
}

/** A share as a percentage, with more digits where fewer would round it to all or nothing. */
export function percent(share: number | null | undefined, digits = 2): string {
  if (share === null || share === undefined) return NOTHING;
  let shownDigits = digits;
  const misleads = (): boolean => [0, 100].includes(Number((share * 100).toFixed(shownDigits)));
  while (share > 0 && share < 1 && shownDigits < 14 && misleads()) shownDigits++;
  return `${(share * 100).toFixed(shownDigits)}%`;
}

/** Users' text must not move the cursor or break a row. */
function printable(cell: Cell): string {
  if (cell === null || cell === undefined) return NOTHING;
  return String(cell).replace(
    /\p{Cc}/gu,
    (letter) => `\\x${letter.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** A plain table for the terminal. Columns of numbers are aligned to the right. */
export function formatTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const titles = header.map(printable);
  const body = rows.map((row) => header.map((_, column) => printable(row[column])));
  const widths = titles.map((title, column) =>
    body.reduce((width, row) => Math.max(width, row[column].length), title.length),
  );
  const isNumeric = titles.map((_, column) =>
    body.every((row) => ['', NOTHING].includes(row[column]) || LOOKS_NUMERIC.test(row[column])),
  );
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, column) =>
        isNumeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]),
      )
      .join('  ')
      .trimEnd();
  return [titles, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n');
}
