import { InputError } from '../errors.js';
import { balancedPipeline, type Pipeline } from '../netlist/latency.js';
import {
  allOutputs,
  faninsOf,
  Gate,
  type Net,
  type Netlist,
  ONE,
  portBitName,
  ZERO,
} from '../netlist/netlist.js';
import { hardwareNodes } from './hardware.js';
import { GATE_WORDS } from './json-format.js';
import { commentText, Scope } from './names.js';

/** The netlist in plain ISCAS syntax. Each site's net has the site's name. */
export function writeBench(netlist: Netlist): string {
  return new BenchWriter(netlist).write();
}

class BenchWriter {
  private readonly scope = new Scope(/[\s(),=#]/g);
  private readonly names: string[] = [];
  private readonly gates: string[] = [];
  private readonly startsHigh: ReadonlySet<Net>;
  private readonly pipeline?: Pipeline;
  private readonly constants = new Map<string, string>();

  constructor(private readonly netlist: Netlist) {
    this.startsHigh = new Set(netlist.startsHigh);
    this.pipeline = balancedPipeline(netlist);
  }

  write(): string {
    const { netlist, names, scope } = this;
    const inputs = netlist.inputs.flatMap(({ name, nets }) =>
      nets.map((net, bit) => {
        names[net] = scope.claim(portBitName(name, nets.length, bit));
        return `INPUT(${names[net]})`;
      }),
    );
    const outputs = this.nameOutputs();
    const nodes = hardwareNodes(netlist);
    for (const net of nodes) names[net] ??= scope.claim(netlist.names[net]);
    for (const net of nodes) this.writeNode(net);
    const latency = this.pipeline?.latency ?? 0;
    for (const { name, net } of outputs) {
      if (name !== names[net]) this.gate(name, 'BUFF', [this.nameOf(net, latency)]);
    }
    const declarations = outputs.map(({ name }) => `OUTPUT(${name})`);
    return [`# ${commentText(netlist.name)}`, '', ...inputs, '', ...declarations, '', ...this.gates, ''].join(
      '\n',
    );
  }

  /** An output bit needs a net of its own unless its driver already has its name. */
  private nameOutputs(): { name: string; net: Net }[] {
    const { netlist, names, scope } = this;
    return allOutputs(netlist).flatMap((port) =>
      port.nets.map((net, bit) => {
        const wanted = portBitName(port.name, port.nets.length, bit);
        if (names[net] === wanted) return { name: wanted, net };
        const name = scope.claim(wanted);
        if (net > ONE && netlist.names[net] === wanted) names[net] ??= name;
        return { name, net };
      }),
    );
  }

  private writeNode(net: Net): void {
    const name = this.names[net];
    const kind = this.netlist.kinds[net];
    const stage = Math.max(0, this.pipeline?.stageOf[net] ?? 0);
    const fanins = Array.from(faninsOf(this.netlist, net), (fanin) => this.nameOf(fanin, stage));
    const extra = (suffix: string, keyword: string, inputs: string[]): string =>
      this.gate(this.scope.claim(`${name}$${suffix}`), keyword, inputs);
    if (kind === Gate.Mux) {
      const [select, low, high] = fanins;
      const whenLow = extra('low', 'AND', [extra('not', 'NOT', [select]), low]);
      this.gate(name, 'OR', [whenLow, extra('high', 'AND', [select, high])]);
    } else if (this.startsHigh.has(net)) {
      // A DFF of this format starts at 0, so this one stores its complement.
      this.gate(name, 'NOT', [extra('state', 'DFF', [extra('next', 'NOT', fanins)])]);
    } else {
      this.gate(name, kind === Gate.Buf ? 'BUFF' : GATE_WORDS[kind].toUpperCase(), fanins);
    }
  }

  private nameOf(net: Net, stage: number): string {
    if (net > ONE) return this.names[net];
    const key = `${net}@${stage}`;
    const name = this.constants.get(key) ?? this.constant(net, stage);
    this.constants.set(key, name);
    return name;
  }

  /** The format has no constants. Each is made from a net of the stage that reads it, to keep a pipeline balanced. */
  private constant(net: Net, stage: number): string {
    const source = this.netlist.kinds.findIndex(
      (kind, each) =>
        this.names[each] !== undefined &&
        (stage === 0 ? kind === Gate.Input : kind === Gate.Dff && this.pipeline?.stageOf[each] === stage),
    );
    if (source < 0) {
      throw new InputError(
        '.bench cannot hold a constant in a circuit with no input. Use --to verilog or json.',
      );
    }
    const name = this.scope.claim(this.netlist.names[net]);
    const input = this.names[source];
    const inverse = this.gate(this.scope.claim(`${name}$not`), 'NOT', [input]);
    return this.gate(name, net === ZERO ? 'AND' : 'OR', [input, inverse]);
  }

  private gate(name: string, keyword: string, inputs: readonly string[]): string {
    this.gates.push(`${name} = ${keyword}(${inputs.join(', ')})`);
    return name;
  }
}
