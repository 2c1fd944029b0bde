// What can stand in the way of a test, in words, and the nodes of a frame that stand for it.

import { Gate, type GraphBuilder } from '../circuit/graph.ts';

/** Node kinds for a 0 or 1 by the tester's choice: no proof of untestability may rest on them. */
export const HELD = [13, 14];

export class Obstacles {
  readonly reasons = new Map<number, string>();
  private readonly graph: GraphBuilder;
  private readonly races = new Map<string, number>();

  constructor(graph: GraphBuilder) {
    this.graph = graph;
  }

  note(node: number, reason: string): number {
    this.reasons.set(node, reason);
    return node;
  }

  held(level: number, reason: string): number {
    return this.note(this.graph.add(HELD[level]), reason);
  }

  unknown(cause: string): number {
    return this.note(this.graph.add(Gate.Unknown), `needs a known value from ${cause}`);
  }

  /** The unknown outcome of a race. */
  race(what: string): number {
    const node = this.races.get(what) ?? this.note(this.graph.add(Gate.Unknown), `depends on ${what}`);
    this.races.set(what, node);
    return node;
  }

  /** A value on its way from one node's to another's: X unless they are the same. */
  between(before: number, after: number): number {
    if (before === after) return after;
    return this.graph.add(Gate.Mux, this.race('the order of changes at a reset, latch or clock gate'), before, after);
  }

  /** A value that is X while `racing` is 1. */
  unless(racing: number, value: number, what: string): number {
    return this.graph.add(Gate.Mux, racing, value, this.race(what));
  }
}
