import { flagName, type OptionTable } from './option.js';

function valuesOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.map(String);
  if (typeof value === 'boolean') return [value ? 'on' : 'off'];
  if (typeof value !== 'object' || value === null) return [String(value)];
  return Object.entries(value).map(([name, each]) => `${name}=${each}`);
}

/** The flags that choose one point of a table again. Values that equal the table's default are left out. */
export function argumentsFor(table: OptionTable, point: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(table).flatMap(([key, option]) => {
    const flag = `--${flagName(key)}`;
    if (point[key] === undefined) return [];
    if (option.argument === undefined) return point[key] ? [flag] : [];
    return valuesOf(point[key]).flatMap((value) => (value === option.default ? [] : [flag, value]));
  });
}
