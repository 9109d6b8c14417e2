import type { Pmf } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";

export type State = readonly number[];
export type Visit = (state: State, probability: number) => void;

const WHAT = "following a customer through the line";
/** What looking up a state costs, in multiply-adds. */
const LOOKUP = 300;

/** Numbers states as they are met. */
export class StateSpace {
  readonly states: State[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly maxStates: number,
    private readonly limit: WorkLimit,
  ) {}

  numberOf(state: State): number {
    this.limit.spend(LOOKUP, WHAT);
    const key = state.join();
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    if (this.states.length === this.maxStates)
      throw new Unsolved(`under this discipline the line has more than ${this.maxStates} states`);
    this.numbers.set(key, this.states.length);
    return this.states.push(state) - 1;
  }

  /** One sparse matrix for each rule, over all the states that the rules reach from those met so far. */
  explore(...rules: ((state: State, visit: Visit) => void)[]): Moves[] {
    const matrices = rules.map(() => new Moves(this.limit));
    for (let from = 0; from < this.states.length; from++)
      for (const [i, rule] of rules.entries()) matrices[i].append(this.row((visit) => rule(this.states[from], visit)));
    return matrices;
  }

  row(generate: (visit: Visit) => void): Row {
    const chances = new Map<number, number>();
    generate((state, probability) => {
      const to = this.numberOf(state);
      chances.set(to, (chances.get(to) ?? 0) + probability);
    });
    return chances;
  }
}

/** Chances by the number of the state that they lead to. */
export type Row = ReadonlyMap<number, number>;

/** The moves of one rule, state after state. */
export class Moves {
  /** Those of state i are from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets = [0];
  readonly targets: number[] = [];
  readonly chances: number[] = [];

  constructor(private readonly limit: WorkLimit) {}

  append(row: Row): void {
    this.limit.hold(8 * (this.targets.length + row.size), WHAT);
    for (const [target, chance] of row) {
      this.targets.push(target);
      this.chances.push(chance);
    }
    this.offsets.push(this.targets.length);
  }

  /** The law after one move, in a space of `size` states. */
  apply(law: Pmf, size: number = law.length): Pmf {
    const { offsets, targets, chances } = this;
    const next = new Float64Array(size);
    let work = 500 + 2 * size;
    for (let from = 0; from < law.length; from++) {
      const mass = law[from];
      if (mass === 0) continue;
      const end = offsets[from + 1];
      for (let move = offsets[from]; move < end; move++) next[targets[move]] += mass * chances[move];
      work += 4 + 2 * (end - offsets[from]);
    }
    this.limit.spend(work, WHAT);
    return next;
  }
}
