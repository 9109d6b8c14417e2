/** A finite continuous-time Markov chain, built from a function that lists the transitions out of a state. */
import { lazyBy } from "../lazy.js";
import type { WorkLimit } from "../work-limit.js";
import { BandedChain } from "./banded-chain.js";
import { SparseMatrix } from "./sparse.js";
import type { StateSpace, Weighted } from "./state-space.js";

/** The operations in listing, sorting and storing one state. */
const STATE_COST = 6000;

/** A transition leads to a state or to a named `Exit`, by which the chain is absorbed. */
export class ContinuousChain<State extends object, Exit extends string> {
  /** All states that can be reached from the initial ones, sorted. */
  readonly states: readonly State[];
  readonly start: Float64Array;
  /** The rates between different states. */
  readonly rates = new SparseMatrix();
  /** By state: the rate of leaving by this exit or, for `undefined`, by any. */
  readonly exitRates: (exit?: Exit) => Float64Array;

  /** `compare` should order the states so that transitions go only a short way, which keeps the band narrow. */
  constructor(
    space: StateSpace<State>,
    initial: readonly Weighted<State>[],
    transitions: (state: State) => readonly Weighted<State | Exit>[],
    compare: (a: State, b: State) => number,
    private readonly limit: WorkLimit,
  ) {
    for (const [state] of initial) space.numberOf(state);
    const exits: [from: number, exit: Exit, rate: number][] = [];
    const [rows] = space.explore(space.states, limit, (state, visit) => {
      limit.spend(STATE_COST, "listing the states of its Markov chain");
      const from = space.numberOf(state);
      for (const [to, rate] of transitions(state)) {
        if (typeof to !== "string") visit(to, rate);
        else if (rate > 0) exits.push([from, to, rate]);
      }
    });
    const renumbered = space.sort(compare);
    for (const [old, from] of renumbered.entries())
      rows.each(old, (to, rate) => to !== old && this.rates.add(from, renumbered[to], rate));
    this.states = space.states;
    this.start = new Float64Array(renumbered.length);
    for (const [state, weight] of initial) this.start[space.numberOf(state)] += weight;
    this.exitRates = lazyBy((wanted?: Exit) => {
      const sums = new Float64Array(renumbered.length);
      for (const [from, exit, rate] of exits) if (!wanted || exit === wanted) sums[renumbered[from]] += rate;
      return sums;
    });
  }

  /** The rates in the form that `Elimination` takes. */
  banded(): BandedChain {
    return BandedChain.fromSparse(this.rates, this.states.length, this.limit);
  }
}
