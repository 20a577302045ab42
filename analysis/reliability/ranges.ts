import { InputError } from '../../core/errors.js';

// Each returns the value that it accepts. NaN fails every comparison, and so every check.

export function nonNegative(what: string, value: number): number {
  if (value >= 0 && Number.isFinite(value)) return value;
  throw new InputError(`${what} is ${value}. Give a finite number that is zero or more.`);
}

export function positive(what: string, value: number): number {
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InputError(`${what} is ${value}. Give a finite number above zero.`);
}

export function share(what: string, value: number): number {
  if (value >= 0 && value <= 1) return value;
  throw new InputError(`${what} is ${value}. Give a share from 0 to 1, such as 0.984 for 98.4%.`);
}
