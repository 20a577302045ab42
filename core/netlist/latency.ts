import { allOutputs, Gate, type Netlist } from './netlist.js';

/** The stage of a net that depends on no input, and so belongs to any stage. */
export const ANY_STAGE = -1;

export interface Pipeline {
  /** For each net, the flip-flops between the inputs and it. */
  readonly stageOf: Int32Array;
  /** Cycles from an operation to its result. */
  readonly latency: number;
}

/**
 * The stages of a balanced pipeline, in which operations never meet and so every flip-flop may be read
 * as a wire. Undefined when the circuit has feedback, or joins paths of unequal length.
 */
export function balancedPipeline(netlist: Netlist): Pipeline | undefined {
  const { kinds, fanins, faninStart } = netlist;
  const stageOf = new Int32Array(kinds.length);
  for (let net = 0; net < kinds.length; net++) {
    let stage = kinds[net] === Gate.Input ? 0 : ANY_STAGE;
    for (let pin = faninStart[net]; pin < faninStart[net + 1]; pin++) {
      if (fanins[pin] >= net) return undefined;
      const faninStage = stageOf[fanins[pin]];
      if (faninStage === ANY_STAGE) continue;
      if (stage !== ANY_STAGE && stage !== faninStage) return undefined;
      stage = faninStage;
    }
    stageOf[net] = kinds[net] === Gate.Dff && stage !== ANY_STAGE ? stage + 1 : stage;
  }
  const outputStages = new Set(allOutputs(netlist).flatMap((port) => port.nets.map((net) => stageOf[net])));
  outputStages.delete(ANY_STAGE);
  if (outputStages.size > 1) return undefined;
  const [latency = 0] = outputStages;
  return { stageOf, latency };
}
