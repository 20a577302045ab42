import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../core/errors.js';
import { readLines, readText } from '../../core/text/read.js';

const folder = mkdtempSync(join(tmpdir(), 'residua-read-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(content) {
  const path = join(folder, 'file');
  writeFileSync(path, content);
  return path;
}

async function linesOf(path, limits?) {
  const lines = [];
  for await (const line of readLines(path, limits)) lines.push(line);
  return lines;
}

const TEXT = 'a b\n\n0.35 µm\nlast';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', TEXT],
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['UTF-16LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['unmarked UTF-16LE', utf16(TEXT)],
  ['unmarked UTF-16BE', utf16(TEXT).swap16()],
  ['gzipped UTF-16', gzipSync(utf16(`\ufeff${TEXT}`))],
  ['joined gzip members', Buffer.concat([gzipSync(TEXT.slice(0, 2)), gzipSync(TEXT.slice(2))])],
])('%s reads as the plain text', async (_, content) => {
  const path = saved(content);
  expect(await readText(path)).toBe(TEXT);
  expect(await linesOf(path)).toEqual(TEXT.split('\n').map((text, index) => ({ number: index + 1, text })));
});

test.each(['\r\n', 'µ\n'])('%j survives being cut between chunks', async (ending) => {
  const text = `${'x'.repeat(2 ** 16 - 1)}${ending}y\n`;
  const lines = await linesOf(saved(text));
  expect(lines.map((line) => line.text)).toEqual(text.trim().split(/\r?\n/));
});

test('an empty file has no lines', async () => {
  expect(await readText(saved(''))).toBe('');
  expect(await linesOf(saved(''))).toEqual([]);
});

test.each([
  [() => join(folder, 'absent'), /absent: there is no such file/],
  [() => folder, /is a folder/],
  [() => saved(gzipSync(TEXT).subarray(0, 20)), /ends early/],
  [() => saved(gzipSync(TEXT).fill(7, 12, 30)), /damaged/],
  [() => saved(Buffer.from([127, 69, 76, 70, 2, 1, 1, 0, 0, 0])), /binary/],
  [() => saved(Buffer.alloc(100)), /binary/],
  [() => saved('PK\x03\x04sheet'), /spreadsheet/],
  [() => saved(utf16(`\ufeff${TEXT}`).subarray(0, 9)), /cut short/],
])('a bad file is refused: %#', async (path, message) => {
  const error = await readText(path()).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('limits count what gzip unpacks', async () => {
  const path = saved(gzipSync(`one\n${'x'.repeat(3 * 2 ** 20)}`));
  await expect(readText(path, { maxBytes: 2 ** 20 })).rejects.toThrow('limit of 1 MiB');
  await expect(linesOf(path)).rejects.toThrow('line 2: the line is longer');
});
