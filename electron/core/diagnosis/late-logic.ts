// Logic that a suspect's cases add to a frame after its simulator was made. Nothing in the frame reads it, so it is
// kept apart as a small graph of its own.

import { Gate, type Graph, GraphBuilder } from '../circuit/graph.ts';
import type { FaultCase } from './cases.ts';

export interface LateLogic {
  graph: Graph;
  /** For each of its nodes, rising: the frame's. Those that the simulator has are its inputs. */
  nodes: number[];
  /** The other way round. */
  placeOf: Map<number, number>;
}

/** What the guards and sources of these cases need, if any of them is a node from `first` on. */
export function lateLogic(frame: GraphBuilder, first: number, cases: FaultCase[]): LateLogic | undefined {
  const read = cases.flatMap(({ needs, forces }) => [
    ...needs.map(({ node }) => node),
    ...forces.flatMap(({ source }) => source ?? []),
  ]);
  if (read.every((node) => node < first)) return undefined;
  const needed = new Set(read);
  for (const node of needed) if (node >= first) for (const fanin of frame.faninsOf(node)) needed.add(fanin);
  const nodes = [...needed].sort((a, b) => a - b);
  const placeOf = new Map(nodes.map((node, place) => [node, place]));
  const graph = new GraphBuilder();
  for (const node of nodes) {
    for (const fanin of node < first ? [] : frame.faninsOf(node)) graph.connect(placeOf.get(fanin) as number);
    graph.close(node < first ? Gate.Input : frame.kindOf(node));
  }
  return { graph: graph.build(), nodes, placeOf };
}
