// Numbers as a paper prints them.

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function superscript(power: number): string {
  return String(power).replace(/./g, (digit) => SUPERSCRIPTS[Number(digit)] ?? '⁻');
}

/** Such as 2.5×10⁻⁹, or 10⁹ for a power of ten. */
export function scientific(value: number, digits = 3): string {
  if (value === 0) return '0';
  const [mantissa, power] = value
    .toExponential(digits - 1)
    .split('e')
    .map(Number);
  return `${mantissa === 1 ? '' : `${mantissa}×`}10${superscript(power)}`;
}

/** At most `digits` significant digits, in plain notation while that stays short. */
export function significant(value: number, digits = 3): string {
  if (value === Number.POSITIVE_INFINITY) return '∞';
  const size = Math.abs(value);
  if (value !== 0 && (size < 1e-4 || size >= 1e6)) return scientific(value, digits);
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

/** A measured figure: exactly three significant digits, with any trailing zeros. */
export function rounded(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return significant(value);
  const [mantissa, power] = value.toExponential(2).split('e');
  if (Number(power) < -4 || Number(power) >= 6) return `${mantissa}×10${superscript(Number(power))}`;
  return value.toLocaleString('en-US', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
}
