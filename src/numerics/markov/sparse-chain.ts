/** Solves a continuous-time chain from its sparse rates: by elimination if their band is narrow, else by iteration. */
import { total } from "../pmf/index.js";
import { DOUBLE_LIMIT, Unsolved, type WorkLimit } from "../work-limit.js";
import { BandedChain } from "./banded-chain.js";
import { Elimination } from "./elimination.js";
import { closedClasses } from "./gth.js";
import { multilevelStationary } from "./multilevel.js";
import { SparseMatrix, SparseRows } from "./sparse.js";

/** The operations that an iteration typically takes for each transition. */
const ITERATION_COST = 5000;
const NOT_UNIQUE = "its Markov chain has more than one closed class, so the steady state is not unique";

function isNarrow(rates: SparseMatrix, size: number): boolean {
  const { down, up } = rates.band();
  return size * down * up <= 1e8 + ITERATION_COST * rates.size && size * (down + up + 5) < DOUBLE_LIMIT / 2;
}

/** The stationary distribution of a chain whose states can all be reached from `start`. */
export function steadyState(rates: SparseMatrix, start: Float64Array, limit: WorkLimit): Float64Array {
  if (!isNarrow(rates, start.length)) return iterated(rates, start.length, limit);
  const classes = closedClasses(BandedChain.fromSparse(rates, start.length, limit), limit, start);
  if (classes.length > 1) throw new Unsolved(NOT_UNIQUE);
  return classes[0].stationary;
}

/** For a reward per unit of time in each state: its mean total from each state, until the chain leaves by `exits`. */
export function rewardsUntilExit(
  rates: SparseMatrix,
  exits: Float64Array,
  limit: WorkLimit,
): (reward: Float64Array) => Float64Array {
  const size = exits.length;
  const acyclic = bySubstitution(rates, exits, limit);
  if (acyclic) return acyclic;
  if (isNarrow(rates, size)) {
    const factored = new Elimination(BandedChain.fromSparse(rates, size, limit), limit, exits);
    return (reward) => factored.accumulate({ rows: size, columns: 1, data: reward }).data;
  }
  // Time is reversed about the visits from a start in every state. That turns a total of rewards into a mean of visits.
  const weights = visits(rates, exits, new Float64Array(size).fill(1), limit);
  const reversed = new SparseMatrix();
  rates.each((from, to, rate) => reversed.add(to, from, (rate * weights[from]) / weights[to]));
  const starts = weights.map((weight) => 1 / weight);
  return (reward) => {
    const weighted = reward.map((rate, state) => rate * weights[state]);
    if (total(weighted) === 0) return weighted;
    return visits(reversed, starts, weighted, limit).map((time, state) => time / weights[state]);
  };
}

/**
 * The same for a chain that never returns to a state, such as that of a customer who moves up a line. The total of a
 * state then follows from those of its successors. Undefined for any other chain.
 */
function bySubstitution(
  rates: SparseMatrix,
  exits: Float64Array,
  limit: WorkLimit,
): ((reward: Float64Array) => Float64Array) | undefined {
  const size = exits.length;
  limit.spend(40 * rates.size, "solving its Markov chain");
  const { offsets, targets, values } = new SparseRows(rates, size);
  // In a topological order, a state is listed once all that lead to it are.
  const entries = new Int32Array(size);
  for (const to of targets) entries[to]++;
  const order = [...entries.keys()].filter((state) => entries[state] === 0);
  for (const from of order)
    for (let n = offsets[from]; n < offsets[from + 1]; n++) if (--entries[targets[n]] === 0) order.push(targets[n]);
  if (order.length < size) return undefined;
  order.reverse();
  return (reward) => {
    limit.spend(10 * (size + rates.size), "solving its Markov chain");
    const totals = new Float64Array(size);
    for (const from of order) {
      let [sum, leaving] = [reward[from], exits[from]];
      for (let n = offsets[from]; n < offsets[from + 1]; n++) {
        sum += values[n] * totals[targets[n]];
        leaving += values[n];
      }
      if (leaving === 0) throw new Unsolved("a chain has states that it never leaves");
      totals[from] = sum / leaving;
    }
    return totals;
  };
}

/** The mean time in each state before the exit, from a chain that starts anew through one more state. */
function visits(rates: SparseMatrix, exits: Float64Array, start: Float64Array, limit: WorkLimit): Float64Array {
  const [size, sum] = [start.length, total(start)];
  const restartRate = total(exits) / size;
  const restarted = new SparseMatrix();
  rates.each((from, to, rate) => restarted.add(from, to, rate));
  for (let state = 0; state < size; state++) {
    restarted.add(state, size, exits[state]);
    restarted.add(size, state, (restartRate * start[state]) / sum);
  }
  const shares = iterated(restarted, size + 1, limit);
  if (shares[size] === 0) throw new Unsolved("a chain has states that it never leaves");
  return shares.subarray(0, size).map((share) => (sum * share) / (restartRate * shares[size]));
}

/** Iterates on the one closed class. */
function iterated(rates: SparseMatrix, size: number, limit: WorkLimit): Float64Array {
  limit.spend(200 * rates.size, "solving its Markov chain by iteration");
  const backward = reversedRows(rates, size, (state) => state);
  // Searches backwards that skip what earlier ones found end with a search from a state of a closed class.
  const found = new Uint8Array(size);
  let recurrent = 0;
  for (let state = 0; state < size; state++) {
    if (!found[state]) recurrent = state;
    search(backward, state, found);
  }
  if (search(backward, recurrent, found.fill(0)).length < size) throw new Unsolved(NOT_UNIQUE);
  const members = Int32Array.from(search(new SparseRows(rates, size), recurrent, found.fill(0))).sort();
  const places = new Int32Array(size).fill(-1);
  for (let place = 0; place < members.length; place++) places[members[place]] = place;
  const inflows = members.length === size ? backward : reversedRows(rates, members.length, (state) => places[state]);
  const masses = multilevelStationary(inflows, limit);
  return Float64Array.from(places, (place) => (place < 0 ? 0 : masses[place]));
}

/** The rates into each state, renumbered. A state whose new number is negative is left out. */
function reversedRows(rates: SparseMatrix, size: number, placeOf: (state: number) => number): SparseRows {
  const reversed = new SparseMatrix();
  rates.each((from, to, rate) => placeOf(from) >= 0 && reversed.add(placeOf(to), placeOf(from), rate));
  return new SparseRows(reversed, size);
}

/** Marks and lists the states not yet `found` that can be reached from `first`. */
function search({ offsets, targets }: SparseRows, first: number, found: Uint8Array): number[] {
  if (found[first]) return [];
  const reached = [first];
  found[first] = 1;
  for (const from of reached) {
    for (let n = offsets[from]; n < offsets[from + 1]; n++) {
      if (!found[targets[n]]) reached.push(targets[n]);
      found[targets[n]] = 1;
    }
  }
  return reached;
}
