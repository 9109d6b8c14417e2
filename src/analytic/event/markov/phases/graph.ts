/** The states that can be reached, numbered, with the moves between them. */

import { BandedChain } from "../../../../numerics/markov/banded-chain.js";
import type { Uniformised } from "../../../../numerics/markov/uniformisation.js";
import { largest } from "../../../../numerics/matrix.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import { compare, type StationState, stateKey, type WeightedState } from "./state.js";

/** Ways out of a chain: at the event awaited, by the tagged customer giving up, and past a truncation. */
export type Exit = "done" | "gone" | "cut";
export type Move = readonly [to: StationState | Exit, rate: number];

const MOST_STATES = 4e5;
/** The work of numbering, sorting and storing one state, and one move. */
const STATE_COST = 6000;
const MOVE_COST = 1500;

export class Graph {
  readonly states: StationState[] = [];
  /** The weights of the starting states. */
  readonly start: Float64Array;
  readonly exits: Record<Exit, Float64Array>;
  /** The moves of state i are those from `offsets[i]` up to `offsets[i + 1]`. */
  private readonly offsets: Int32Array;
  private readonly targets: Int32Array;
  private readonly rates: Float64Array;

  constructor(starts: readonly WeightedState[], movesFrom: (state: StationState) => readonly Move[], limit: WorkLimit) {
    const { numberOf, found } = numbering();
    const starting = starts.map(([state]) => numberOf(state));
    const rows: { to: number[]; rates: number[]; exits: Record<Exit, number> }[] = [];
    for (let from = 0; from < found.length; from++) {
      const row: (typeof rows)[number] = { to: [], rates: [], exits: { done: 0, gone: 0, cut: 0 } };
      for (const [target, rate] of movesFrom(found[from])) {
        if (typeof target === "string") row.exits[target] += rate;
        else {
          const to = numberOf(target);
          if (to === from) continue;
          row.to.push(to);
          row.rates.push(rate);
        }
      }
      limit.spend(STATE_COST + MOVE_COST * row.to.length, "listing the chain's states");
      rows.push(row);
    }
    const order = [...found.keys()].sort((a, b) => compare(found[a], found[b]));
    const rank = new Int32Array(order.length);
    this.offsets = new Int32Array(order.length + 1);
    order.forEach((old, index) => {
      rank[old] = index;
      this.states.push(found[old]);
      this.offsets[index + 1] = this.offsets[index] + rows[old].to.length;
    });
    this.targets = new Int32Array(this.offsets[order.length]);
    this.rates = new Float64Array(this.targets.length);
    order.forEach((old, index) => {
      this.targets.set(
        rows[old].to.map((to) => rank[to]),
        this.offsets[index],
      );
      this.rates.set(rows[old].rates, this.offsets[index]);
    });
    const exit = (kind: Exit): Float64Array => Float64Array.from(order, (old) => rows[old].exits[kind]);
    this.exits = { done: exit("done"), gone: exit("gone"), cut: exit("cut") };
    this.start = new Float64Array(order.length);
    for (const [i, [, weight]] of starts.entries()) this.start[rank[starting[i]]] += weight;
  }

  /** The rate of leaving the chain from each state. */
  leaks(): Float64Array {
    const { done, gone, cut } = this.exits;
    return done.map((rate, state) => rate + gone[state] + cut[state]);
  }

  /** The moves, without the exits. */
  banded(limit: WorkLimit): BandedChain {
    let [down, up] = [0, 0];
    this.forEachMove((from, to) => {
      down = Math.max(down, from - to);
      up = Math.max(up, to - from);
    });
    const chain = new BandedChain(this.states.length, down, up, limit);
    this.forEachMove((from, to, rate) => chain.add(from, to, rate));
    return chain;
  }

  uniformised(): Uniformised {
    const { offsets, targets } = this;
    const leaving = this.leaks();
    this.forEachMove((from, _, rate) => {
      leaving[from] += rate;
    });
    const rate = Math.max(Number.MIN_VALUE, largest(leaving));
    const stays = leaving.map((out) => (rate - out) / rate);
    const chances = this.rates.map((move) => move / rate);
    const step = (law: Float64Array, next: Float64Array): void => {
      for (let from = 0; from < stays.length; from++) {
        const mass = law[from];
        if (mass < 1e-300) continue;
        next[from] += mass * stays[from];
        for (let move = offsets[from]; move < offsets[from + 1]; move++) next[targets[move]] += mass * chances[move];
      }
    };
    return { rate, step, cost: 2 * (targets.length + stays.length) };
  }

  private forEachMove(visit: (from: number, to: number, rate: number) => void): void {
    for (let from = 0; from < this.states.length; from++)
      for (let move = this.offsets[from]; move < this.offsets[from + 1]; move++)
        visit(from, this.targets[move], this.rates[move]);
  }
}

/** Numbers states in the order in which they are met. */
export function numbering(): { found: StationState[]; numberOf(state: StationState): number } {
  const numbers = new Map<string, number>();
  const found: StationState[] = [];
  const numberOf = (state: StationState): number => {
    const key = stateKey(state);
    const known = numbers.get(key);
    if (known !== undefined) return known;
    if (found.length >= MOST_STATES) throw new Unsolved(`the Markov chain has more than ${MOST_STATES} states`);
    numbers.set(key, found.length);
    return found.push(state) - 1;
  };
  return { found, numberOf };
}
