/** A finite continuous-time Markov chain, built from a function that lists the transitions out of a state. */
import { lazyBy } from "../lazy.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import { PackedStates } from "./packed-states.js";
import { SparseMatrix } from "./sparse.js";
import type { Weighted } from "./state-space.js";

export const MOST_STATES = 1.2e6;
/** The operations in unpacking, sorting and storing one state, and in numbering and storing one transition. */
const STATE_COST = 1500;
const TRANSITION_COST = 300;
export const LISTING = "listing the states of its Markov chain";

/** A transition leads to a state or to a named `Exit`, by which the chain is absorbed. */
export interface ChainRules<State extends object, Exit extends string = never> {
  /** The weights need not add up to 1. */
  readonly initial: readonly Weighted<State>[];
  moves(state: State): readonly Weighted<State | Exit>[];
  /** Is asked after each call of `moves`, for a 32-bit integer that stands for what else they told of that state. */
  label?(): number;
  /** A state as 32-bit integers. States are the same exactly if these are. */
  pack(state: State): readonly number[];
  unpack(packed: readonly number[]): State;
  /** Counts that transitions change by little, such as the lengths of queues. The chain is cut and sorted by them. */
  levels(state: State): readonly number[];
}

/** Is told how many states have been found and how many of them explored, and may throw to end the listing. */
export type Watch = (found: number, explored: number) => void;

/** The states that can be reached from the initial ones, in an order that keeps the band of the rates narrow. */
export class ContinuousChain<State extends object, Exit extends string = never> {
  readonly size: number;
  readonly start: Float64Array;
  /** The rates between different states. */
  readonly rates = new SparseMatrix();
  /** Each of the rules' levels, by state. */
  readonly levels: readonly Int32Array[];
  /** By state: the rate of leaving by this exit, past the top of the level with this index, or by any way at all. */
  readonly exitRates: (exit?: Exit | "cut" | number) => Float64Array;
  readonly state: (index: number) => State;
  /** By state: its label, or 0. */
  readonly labels: Int32Array;

  /** A transition that takes a level above its entry in `tops` leaves the chain by the exit "cut". */
  constructor(rules: ChainRules<State, Exit>, tops: readonly number[], limit: WorkLimit, watch?: Watch) {
    const states = new PackedStates();
    const levels = tops.map((): number[] => []);
    const add = (packed: readonly number[], reached: readonly number[]): number => {
      if (states.size === MOST_STATES) throw tooLarge(MOST_STATES);
      for (let index = 0; index < levels.length; index++) levels[index].push(reached[index]);
      return states.add(packed);
    };
    const initial = rules.initial.map(([state]) => {
      const known = states.find(rules.pack(state));
      return known < 0 ? add(rules.pack(state), rules.levels(state)) : known;
    });

    const [rates, exitRates] = [new SparseMatrix(), new SparseMatrix()];
    const exits: (Exit | number)[] = [...tops.keys()];
    const labels: number[] = [];
    for (let from = 0; from < states.size; from++) {
      watch?.(states.size, from);
      const moves = rules.moves(rules.unpack(states.at(from)));
      labels.push(rules.label?.() ?? 0);
      limit.spend(STATE_COST + moves.length * TRANSITION_COST, LISTING);
      limit.hold(10 * rates.size, LISTING);
      for (const [to, rate] of moves) {
        if (rate === 0) continue;
        if (typeof to === "string") {
          exitRates.add(from, exits.includes(to) ? exits.indexOf(to) : exits.push(to) - 1, rate);
          continue;
        }
        const packed = rules.pack(to);
        const known = states.find(packed);
        if (known < 0) {
          const reached = rules.levels(to);
          const passed = tops.findIndex((top, index) => reached[index] > top);
          if (passed < 0) rates.add(from, add(packed, reached), rate);
          else exitRates.add(from, passed, rate);
        } else if (known !== from) rates.add(from, known, rate);
      }
    }

    this.size = states.size;
    const varying = levels.filter((level) => level.some((value) => value !== level[0]));
    const order = narrowestOrder(rates, varying, this.size);
    const renumbered = inverse(order);
    rates.each((from, to, rate) => this.rates.add(renumbered[from], renumbered[to], rate));
    this.levels = levels.map((level) => order.map((old) => level[old]));
    this.labels = order.map((old) => labels[old]);
    this.state = (index) => rules.unpack(states.at(order[index]));
    this.start = new Float64Array(this.size);
    for (const [index, old] of initial.entries()) this.start[renumbered[old]] += rules.initial[index][1];
    this.exitRates = lazyBy((wanted?: Exit | "cut" | number) => {
      const sums = new Float64Array(this.size);
      exitRates.each((from, exit, rate) => {
        if (wanted === undefined || exits[exit] === wanted || (wanted === "cut" && exit < tops.length))
          sums[renumbered[from]] += rate;
      });
      return sums;
    });
  }
}

export function tooLarge(most: number, remedy?: string): Unsolved {
  const reason = `its Markov chain would need more than ${most.toLocaleString("en")} states`;
  return new Unsolved(remedy ? `${reason}; ${remedy}` : reason);
}

/** The states sorted by one level and then by the others in turn. The first is the one that gives the narrowest band. */
function narrowestOrder(rates: SparseMatrix, levels: readonly number[][], size: number): Int32Array {
  const byAll = levels.reduceRight(
    sortedBy,
    new Int32Array(size).map((_, state) => state),
  );
  let best = { order: byAll, work: Infinity };
  for (const level of levels) {
    const order = sortedBy(byAll, level);
    const { down, up } = rates.band(inverse(order));
    if ((down + 2) * (up + 2) < best.work) best = { order, work: (down + 2) * (up + 2) };
  }
  return best.order;
}

/** A counting sort, which keeps the order of equal states. */
function sortedBy(order: Int32Array, level: readonly number[]): Int32Array {
  const next = new Int32Array(level.reduce((a, b) => Math.max(a, b), 0) + 2);
  for (const value of level) next[value + 1]++;
  for (let value = 1; value < next.length; value++) next[value] += next[value - 1];
  const sorted = new Int32Array(order.length);
  for (const state of order) sorted[next[level[state]]++] = state;
  return sorted;
}

function inverse(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  return places;
}
