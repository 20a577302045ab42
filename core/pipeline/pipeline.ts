import type { Graph } from '../netlist/graph.js';
import { Gate, type Net } from '../netlist/netlist.js';
import { topologicalOrder } from '../netlist/order.js';
import { PipelineRegisters } from './registers.js';
import { latestStages, type Schedule, schedule } from './schedule.js';
import { Timing } from './timing.js';

// A little slack lets a cut move off the widest part of a tree, which saves many flip-flops.
const SLACK = 1.05;

/** Cuts combinational logic into stages of about equal delay, each ending in a register. */
export function insertPipeline(graph: Graph, stages: number): void {
  if (stages === 0) return;
  const results = graph.roots();
  const live = graph.cone(results);
  const order = topologicalOrder(graph.nodes, (net) => live[net] === 1);
  if (order.some((net) => graph.nodes[net].kind === Gate.Dff)) {
    throw new Error(`${graph.name} has registers of its own, so its design must set stages to "own"`);
  }
  const isSource = (net: Net): boolean => graph.nodes[net].fanins.length === 0;
  const timing = Timing.of(graph, order.filter(isSource));
  const gates = order.filter((net) => !isSource(net));
  const plan = { gates, results, lastStage: stages - 1, period: 0 };
  schedule(timing, { ...plan, period: Math.ceil(shortestPeriod(timing, plan) * SLACK) });

  const registers = new PipelineRegisters(timing);
  for (const net of gates) registers.feed(net);
  graph.outputs = graph.outputs.map((port) => ({
    ...port,
    nets: port.nets.map((net) =>
      registers.carry(net, stages, graph.nodes[net].block ?? graph.block('outputs')),
    ),
  }));
}

function shortestPeriod(timing: Timing, plan: Schedule): number {
  const fits = (period: number): boolean =>
    latestStages(timing, { ...plan, period }).every((stage) => stage >= 0);
  let tooShort = 1;
  let enough = 2;
  while (!fits(enough)) [tooShort, enough] = [enough, enough * 2];
  while (enough - tooShort > 1) {
    const middle = (tooShort + enough) >> 1;
    if (fits(middle)) enough = middle;
    else tooShort = middle;
  }
  return enough;
}
