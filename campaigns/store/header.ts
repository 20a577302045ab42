import { closeSync, openSync, readSync } from 'node:fs';

export const HEADER = { bytes: 100, magic: 'SQLite format 3\0', versionAt: 60, applicationAt: 68 };

/** The start of a file, where SQLite keeps its header. Shorter if the file is. */
export function readHeader(file: string): Buffer {
  const header = Buffer.alloc(HEADER.bytes);
  const descriptor = openSync(file, 'r');
  const length = readSync(descriptor, header);
  closeSync(descriptor);
  return header.subarray(0, length);
}

export function isSqliteHeader(header: Buffer): boolean {
  return header.toString('latin1', 0, HEADER.magic.length) === HEADER.magic;
}
