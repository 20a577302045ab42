import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Location } from '../../errors.js';
import { readText } from '../../text/read.js';
import { applyEdits, type Edit, Primitives, replacement, tokenize } from './primitives.js';

/**
 * Everything that one run of Yosys reads, as clean text under names of our own. So both builds of Yosys
 * see the same files, no path reaches a script, and the contents alone decide the cache's key.
 */
export class Stage {
  readonly files = new Map<string, string>();
  readonly primitives = new Primitives();
  private readonly originals = new Map<string, string>();
  private readonly byPath = new Map<string, string>();

  constructor(private readonly includePaths: readonly string[] = []) {}

  /** Adds a file as it is, and gives its name here. */
  add(path: string, text: string): string {
    const name = `residua_source_${this.originals.size}.txt`;
    this.originals.set(name, path);
    this.byPath.set(resolve(path), name);
    this.files.set(name, text);
    return name;
  }

  /** Adds Verilog with the files that it includes, or reads into memories. */
  async addVerilog(path: string, text: string): Promise<string> {
    const name = this.add(path, text);
    const tokens = tokenize(text);
    const edits: Edit[] = this.primitives.edits(text, tokens);
    for (const [index, { text: word }] of tokens.entries()) {
      const included = word === '`include';
      if (!included && word !== '$readmemh' && word !== '$readmemb') continue;
      const quoted = tokens[index + (included ? 1 : 2)];
      // A file that is missing may be under an `ifdef. If it is needed, Yosys says so.
      const found = /^".+"$/.test(quoted?.text)
        ? this.find(quoted.text.slice(1, -1), dirname(path))
        : undefined;
      if (found === undefined) continue;
      let staged = this.byPath.get(resolve(found));
      staged ??= included
        ? await this.addVerilog(found, await readText(found))
        : this.add(found, await readText(found));
      edits.push(replacement(quoted, `"${staged}"`));
    }
    this.files.set(name, `${applyEdits(text, edits)}\n`);
    return name;
  }

  /** The user's file and line, from text of Yosys's that mentions a staged file. */
  locate(text: string): Location | undefined {
    const [, name, line] = /(residua_source_\d+\.txt):(\d+)/.exec(text) ?? [];
    return name === undefined
      ? undefined
      : { file: this.originals.get(name), line: Number(line) || undefined };
  }

  /** A message of Yosys's with the user's paths put back. */
  restore(message: string): string {
    return message.replace(/residua_source_\d+\.txt/g, (name) => this.originals.get(name) ?? name);
  }

  private find(wanted: string, beside: string): string | undefined {
    const places = isAbsolute(wanted)
      ? [wanted]
      : [beside, ...this.includePaths, '.'].map((folder) => join(folder, wanted));
    return places.find(isFile);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
