import { createHash } from 'node:crypto';
import type { Netlist } from '../core/netlist/netlist.js';

/** SHA-256, in hex, of typed arrays and of whatever JSON can hold, bigints included. */
export function hashOf(...parts: readonly unknown[]): string {
  const hash = createHash('sha256');
  for (const part of parts) {
    const bytes = ArrayBuffer.isView(part)
      ? new Uint8Array(part.buffer, part.byteOffset, part.byteLength)
      : Buffer.from(
          JSON.stringify([part], (_, value) => (typeof value === 'bigint' ? value.toString(16) : value)),
        );
    hash.update(`${bytes.length}:`).update(bytes);
  }
  return hash.digest('hex');
}

/** Covers all of a netlist that can change a result or a site's name. */
export function netlistHash(netlist: Netlist): string {
  const { kinds, roles, faninStart, fanins, names, blockOf, blocks } = netlist;
  const { inputs, outputs, alarm, observed, startsHigh } = netlist;
  return hashOf(
    kinds,
    roles,
    faninStart,
    fanins,
    names,
    blockOf,
    blocks,
    inputs,
    outputs,
    alarm,
    observed,
    startsHigh,
  );
}
