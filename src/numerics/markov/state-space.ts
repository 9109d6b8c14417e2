/** Builds the states and transition matrices of a Markov chain from rules that say where each state leads. */
import { type Matrix, row } from "../matrix.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import { SparseMatrix, SparseRows } from "./sparse.js";

/** A state with its probability or rate. */
export type Weighted<State> = readonly [state: State, weight: number];
export type Visit<State> = (to: State, weight: number) => void;
/** Visits the states to which `from` leads, with their probabilities or rates. A state may be visited repeatedly. */
export type TransitionRule<From, State> = (from: From, visit: Visit<State>) => void;

const WHAT = "listing the states of its Markov chain";

/** Numbers states in the order in which they are met. States with the same key are the same. */
export class StateSpace<State> {
  readonly states: State[] = [];
  private readonly numbers = new Map<string, number>();

  /** `transitionCost` is the operations that one visit of a rule takes. */
  constructor(
    private readonly keyOf: (state: State) => string,
    private readonly maxStates: number,
    private readonly transitionCost: number,
  ) {}

  numberOf(state: State): number {
    const key = this.keyOf(state);
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    if (this.states.length >= this.maxStates)
      throw new Unsolved(`its Markov chain would need more than ${this.maxStates} states`);
    this.numbers.set(key, this.states.length);
    return this.states.push(state) - 1;
  }

  /** Renumbers the states in this order, and returns the new number for each old one. */
  sort(compare: (a: State, b: State) => number): Int32Array {
    const renumbered = new Int32Array(this.states.length);
    for (const [number, state] of this.states.sort(compare).entries()) {
      renumbered[this.numberOf(state)] = number;
      this.numbers.set(this.keyOf(state), number);
    }
    return renumbered;
  }

  /** One matrix for each rule, with a row for each of `sources`. Pass `states` to list all that can be reached. */
  explore<From>(sources: readonly From[], limit: WorkLimit, ...rules: TransitionRule<From, State>[]): SparseRows[] {
    const matrices = rules.map(() => new SparseMatrix());
    for (let from = 0; from < sources.length; from++) {
      for (const [index, rule] of rules.entries()) {
        const weights = new Map<number, number>();
        rule(sources[from], (state, weight) => {
          limit.spend(this.transitionCost, WHAT);
          const to = this.numberOf(state);
          weights.set(to, (weights.get(to) ?? 0) + weight);
        });
        limit.hold(8 * (matrices[index].size + weights.size), WHAT);
        for (const [to, weight] of weights) matrices[index].add(from, to, weight);
      }
    }
    return matrices.map((matrix) => new SparseRows(matrix, sources.length));
  }
}

/** The states that a chain with these transition probabilities can reach from state 0, in ascending order. */
export function reachableStates(moves: Matrix): number[] {
  const seen = new Set([0]);
  for (const from of seen) for (const [to, chance] of row(moves, from).entries()) if (chance !== 0) seen.add(to);
  return [...seen].sort((a, b) => a - b);
}

/** A probability distribution, or rates, over states. The weights of states with the same key add up. */
export class StateWeights<State> {
  private readonly byKey = new Map<string, Weighted<State>>();

  constructor(private readonly keyOf: (state: State) => string) {}

  add(state: State, weight: number): this {
    if (weight === 0) return this;
    const key = this.keyOf(state);
    this.byKey.set(key, [state, weight + (this.byKey.get(key)?.[1] ?? 0)]);
    return this;
  }

  addAll(weighted: readonly Weighted<State>[], factor = 1): this {
    for (const [state, weight] of weighted) this.add(state, factor * weight);
    return this;
  }

  list(): Weighted<State>[] {
    return [...this.byKey.values()];
  }
}
