import { allOutputs, type Netlist, type Port } from '../netlist/netlist.js';
import type { PortValues } from '../simulation/planes.js';
import type { VerilogExport } from './verilog.js';
import { listed } from './verilog-names.js';

export interface TestCycle {
  readonly inputs: PortValues;
  /** The outputs just before this cycle's clock edge. If absent, they are not checked. */
  readonly expected?: PortValues;
}

const SHOWN_MISMATCHES = 10;

/** One operation a cycle, with each result expected `latency` cycles later. */
export function pipelineCycles(
  operations: readonly PortValues[],
  results: readonly PortValues[],
  latency: number,
): TestCycle[] {
  return Array.from({ length: operations.length + latency }, (_, cycle) => ({
    inputs: operations[cycle] ?? {},
    expected: results[cycle - latency],
  }));
}

/** A Verilog-2005 module that applies the cycles to an exported circuit, and prints PASS or FAIL. */
export function writeTestBench(
  netlist: Netlist,
  design: VerilogExport,
  cycles: readonly TestCycle[],
): string {
  const outputs = allOutputs(netlist);
  const [inputBits, outputBits] = [widthOf(netlist.inputs), widthOf(outputs)];
  const connections = [
    ...(design.clock ? [`.${design.clock}(clock)`] : []),
    ...slices(netlist.inputs, design.inputs, 'inputs'),
    ...slices(outputs, design.outputs, 'outputs'),
  ];
  const steps = cycles.map(({ inputs, expected }) => {
    const wanted = literal(outputs, expected ?? {});
    return `    step(${literal(netlist.inputs, inputs)}, 1'b${expected ? 1 : 0}, ${wanted});\n`;
  });
  return `// Self-checking test bench. Its last line of output starts with PASS or FAIL.
module ${design.top}_tb;
  reg clock = 1'b0;
  reg [${inputBits - 1}:0] inputs = 0;
  wire [${outputBits - 1}:0] outputs;
  integer cycle = 0;
  integer checks = 0;
  integer mismatches = 0;

  ${design.top} dut ${listed(connections, '  ')};

  task step(input [${inputBits - 1}:0] applied, input check, input [${outputBits - 1}:0] expected);
    begin
      inputs = applied;
      #1;
      if (check) checks = checks + 1;
      if (check && outputs !== expected) begin
        if (mismatches < ${SHOWN_MISMATCHES}) $display("cycle %0d: got %h, expected %h", cycle, outputs, expected);
        mismatches = mismatches + 1;
      end
      clock = 1'b1;
      #1;
      clock = 1'b0;
      cycle = cycle + 1;
    end
  endtask

  initial begin
    #1;
${steps.join('')}    if (mismatches == 0) $display("PASS: %0d checks", checks);
    else $display("FAIL: %0d of %0d checks", mismatches, checks);
    $finish;
  end
endmodule
`;
}

// A circuit with no input still needs a vector to declare.
function widthOf(ports: readonly Port[]): number {
  return Math.max(
    1,
    ports.reduce((total, port) => total + port.nets.length, 0),
  );
}

/** Connects the ports to one vector, the first in its high bits. */
function slices(ports: readonly Port[], identifiers: readonly string[], vector: string): string[] {
  let low = widthOf(ports);
  return ports.map(({ nets }, port) => {
    low -= nets.length;
    return `.${identifiers[port]}(${vector}[${low + nets.length - 1}:${low}])`;
  });
}

function literal(ports: readonly Port[], values: PortValues): string {
  const fields = ports.map(
    ({ name, nets }) => `${nets.length}'h${(Object.hasOwn(values, name) ? values[name] : 0n).toString(16)}`,
  );
  return fields.length > 0 ? `{${fields.join(', ')}}` : "1'b0";
}
