export interface Location {
  readonly file?: string;
  readonly line?: number;
}

/** A mistake in the user's input or usage. The CLI prints its message alone and exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(cause: string, where: Location = {}) {
    const line = where.line === undefined ? undefined : `line ${where.line}`;
    const place = [where.file, line].filter(Boolean).join(', ');
    super(place ? `${place}: ${cause}` : cause);
  }
}
