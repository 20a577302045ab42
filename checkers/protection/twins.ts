import { differ } from '../../core/arithmetic/words.js';
import type { Circuit } from '../../core/netlist/circuit.js';
import type { Net, Word } from '../../core/netlist/netlist.js';
import type { Host } from '../host.js';

/**
 * Second copies of chosen gates. Neighbouring copies feed each other, so only the edge of the copied
 * region needs comparators. The copies read other signals where those are made, ahead of the
 * datapath's pipeline registers, and so catch upsets in those registers too.
 */
export class Twins {
  private readonly copied = new Set<Net>();
  private readonly duplicated = new Set<Net>();
  private readonly controls: Net[] = [];
  /** Each copy's original, whose stage it must keep. */
  readonly originals = new Map<Net, Net>();

  constructor(private readonly host: Host) {}

  /** Copies gates, and compares whatever leaves them. */
  duplicate(nets: Word): void {
    for (const net of nets) {
      if (!this.host.isPipelineRegister(net)) this.copied.add(net);
      this.duplicated.add(net);
    }
  }

  /** Copies the logic behind a word, as far back as the edge of its block, and compares that word alone. */
  recompute(control: Word): void {
    const { host } = this;
    for (const net of control) {
      const { block } = host.graph.nodes[net];
      if (!block || !host.has(net)) continue;
      this.controls.push(net);
      const cone = new Set([net]);
      for (const gate of cone) {
        this.copied.add(gate);
        for (const fanin of host.graph.nodes[gate].fanins) {
          if (host.graph.nodes[host.origin(fanin)].block === block) cone.add(host.origin(fanin));
        }
      }
    }
  }

  /** Builds the copies, and returns a net that is high when one disagrees with its original. */
  build(circuit: Circuit): Net {
    const { graph } = this.host;
    const block = graph.block('checker/duplicate', true);
    const twins = new Map<Net, Net>();
    for (const net of this.host.nets) {
      if (!this.copied.has(net)) continue;
      const original = graph.nodes[net];
      const twin = graph.add({ ...original, name: `${block.name}/${original.name}`, block });
      twins.set(net, twin);
      this.originals.set(twin, net);
    }
    const twinOf = (net: Net): Net => twins.get(this.host.origin(net)) ?? this.host.origin(net);
    for (const twin of twins.values()) graph.nodes[twin].fanins = graph.nodes[twin].fanins.map(twinOf);
    const compared = this.compared();
    return differ(circuit, compared, compared.map(twinOf), 'differs');
  }

  /** Each signal is compared once, in its last register, since an upset in an earlier one travels there. */
  private compared(): Net[] {
    const { host } = this;
    if (this.copied.size + this.duplicated.size === 0) return [];
    const leaving = new Set(host.graph.outputs.flatMap((port) => port.nets));
    for (const net of host.nets) {
      if (this.copied.has(net) || this.duplicated.has(net)) continue;
      for (const fanin of host.graph.nodes[net].fanins) leaving.add(fanin);
    }
    const edge = [...leaving].filter((net) => this.duplicated.has(net));
    const compared = new Set([...edge, ...this.controls.map((net) => host.lastCopy(net))]);
    for (const net of [...compared]) {
      for (let copy = net; host.isPipelineRegister(copy); ) {
        copy = host.graph.nodes[copy].fanins[0];
        compared.delete(copy);
      }
    }
    return [...compared].sort((x, y) => x - y);
  }
}
