import type { ZodType } from 'zod';
import { InputError } from '../errors.js';

/** Parses JSON, and names the line of a syntax error where the runtime tells its position. */
export function parseJson(text: string, file: string | undefined): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec((error as Error).message);
    const line = position ? text.slice(0, Number(position[1])).split('\n').length : undefined;
    throw new InputError('this is not valid JSON. It may be cut short: write it again.', { file, line });
  }
}

export function checkShape<T>(schema: ZodType<T>, value: unknown, file: string | undefined): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`"${path.join('.')}" is malformed (${message}). Write the file again.`, { file });
}
