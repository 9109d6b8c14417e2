/** Solves x = b + x (R + C) over the nodes, where R follows `next` and C counts the entries of `calls`. */
import { lazyBy } from "../../../numerics/lazy.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import { Components } from "./components.js";
import type { Routing } from "./routing.js";
import { rowsAmong, SparseElimination } from "./sparse-elimination.js";
import type { StepCounter } from "./steps.js";
import { addWeight, addWeights, totalWeight, type Weights } from "./weights.js";

/** Calls that come back this often are taken to come back without end, since rounding cannot tell. */
const ENDLESS_DEPTH = 1e13;
const NOTHING: Weights = new Map();

/** A strongly connected component. It has no `eliminated` if its calls multiply without end. */
interface Block {
  readonly members: readonly number[];
  readonly eliminated?: SparseElimination;
}

export class Equations {
  /** The factor by which recursive calls magnify rounding errors. */
  condition = 1;
  /** Each comes after all that it leads to. */
  private readonly blocks: Block[] = [];
  private readonly components = new Components((node) => this.rowOf(node).keys());

  constructor(
    private readonly model: NetworkSystem,
    private readonly routing: Routing,
    private readonly counter: StepCounter,
  ) {}

  callsOf(node: number): Weights {
    const { calls } = this.model.stations[this.routing.stationOf(node)];
    return calls ? this.counter.passage(calls)(this.routing.classOf(node)).entries : NOTHING;
  }

  /** The mean visits to each node that follow from `entries`. A round of a circuit ends when it is back at its anchor. */
  visits(entries: Weights): Weights {
    for (const node of entries.keys())
      for (const members of this.components.from(node)) this.blocks.push(this.factor(members));
    const inflow = new Map(entries);
    const visits: Weights = new Map();
    for (const { members, eliminated } of this.blocks.toReversed()) {
      if (!members.some((node) => inflow.has(node))) continue;
      const x = Float64Array.from(members, (node) => inflow.get(node) ?? 0);
      if (eliminated && !x.includes(Infinity)) eliminated.visits(x);
      else x.fill(Infinity);
      for (const [i, node] of members.entries()) {
        addWeight(visits, node, x[i]);
        addWeights(inflow, this.rowOf(node), x[i]);
      }
    }
    return visits;
  }

  /** The visited nodes whose calls multiply without end. */
  multiplying(visits: Weights): readonly number[] | undefined {
    return this.blocks.findLast(({ members, eliminated }) => !eliminated && visits.has(members[0]))?.members;
  }

  private readonly circuitAt = lazyBy((anchor: number) => new Set(this.routing.circuits.get(anchor)));

  /** The anchor at which a move from `node` ends a round, if `node` is in a circuit. */
  private endOfRound(node: number): number | undefined {
    const [end] = this.routing.outcome(node).keys();
    return end < 0 && this.circuitAt(~end).has(node) ? ~end : undefined;
  }

  private readonly rowOf = lazyBy((node: number): Weights => {
    const [moves, calls, anchor] = [this.routing.after(node).nodes, this.callsOf(node), this.endOfRound(node)];
    if (calls.size === 0 && !moves.has(anchor ?? -1)) return moves;
    const row = new Map(moves);
    row.delete(anchor ?? -1);
    return addWeights(row, calls);
  });

  private factor(members: readonly number[]): Block {
    const inside = new Set(members);
    const sumOf = (weights: Weights, counts: (key: number) => boolean): number => {
      let sum = 0;
      for (const [key, weight] of weights) if (counts(key)) sum += weight;
      return sum;
    };
    const recursion = Float64Array.from(members, (node) => sumOf(this.callsOf(node), (to) => inside.has(to)));
    // Only recursive calls are subtracted, so a tiny chance of getting out keeps its digits.
    const exits = Float64Array.from(members, (node, i) => {
      const [{ nodes, done }, anchor] = [this.routing.after(node), this.endOfRound(node)];
      return totalWeight(done) + sumOf(nodes, (to) => to === anchor || !inside.has(to)) - recursion[i];
    });
    const eliminated = new SparseElimination(rowsAmong(members, this.rowOf), exits);
    if (!eliminated.converges) return { members };
    if (recursion.every((calls) => calls === 0)) return { members, eliminated };
    const depth = eliminated.accumulate(recursion).reduce((a, b) => Math.max(a, b));
    if (!(depth < ENDLESS_DEPTH)) return { members };
    this.condition += depth;
    return { members, eliminated };
  }
}
