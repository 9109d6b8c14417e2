/** The autocorrelation of the gaps between arrivals, for the streams that do not depend on the queue. */
import { distribution } from "../../distributions/index.js";
import { lazy } from "../../numerics/lazy.js";
import { solveLinear } from "../../numerics/lu.js";
import { longRun } from "../../numerics/markov/gth.js";
import { dot, fromRows, identity, largest, rowSums, timesVector, withUnitRows } from "../../numerics/matrix.js";
import { total } from "../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../numerics/work-limit.js";
import type { EventModel, MatrixRows } from "../../scenario/model/model.js";
import type { Solver, Value } from "../solver.js";
import { eventConservation } from "./conservation.js";
import { gapOf } from "./shared/inputs.js";

const WHAT = "the autocorrelation of the gaps";

/** The gaps between the instants at which customers, or groups of them, arrive. */
interface Gaps {
  readonly mean: number;
  /** The covariances at the lags from 0 to `lag`. */
  covariances(lag: number): ArrayLike<number>;
  /** Their error for each step of the lag, relative to the variance. */
  readonly rounding: number;
}

export const gapCorrelation: Solver<EventModel> = {
  method: "covariances of the arrival process",
  wellConditioned: true,
  byClass: true,
  accepts: eventConservation.accepts,
  solve(model, limit) {
    if (!model.measures.some(({ type }) => type === "autocorrelation")) return undefined;
    const gaps = lazy(() => gapsOf(model, limit));
    return {
      cost: 1,
      autocorrelation({ name }, lag) {
        const own = name === "interarrival" ? gaps() : undefined;
        return own && correlation(own, model, lag, limit);
      },
    };
  },
};

function gapsOf(model: EventModel, limit: WorkLimit): Gaps | undefined {
  const { arrivals } = model;
  const closedForm = (mean: number, at: (lag: number) => number): Gaps => ({
    mean,
    covariances: (lag) => Array.from({ length: lag + 1 }, (_, each) => at(each)),
    rounding: 0,
  });
  if (arrivals.process === "modulated") return modulatedGaps(arrivals.switching, arrivals.rates, limit);
  if (arrivals.process === "periodic") {
    // The n gaps of a period are exchangeable, have a fixed sum, and come again in the next period.
    const [n, mean] = [arrivals.sources, arrivals.period / arrivals.sources];
    return closedForm(mean, (lag) => (mean ** 2 * (lag % n === 0 ? n - 1 : -1)) / (n + 1));
  }
  const gap = gapOf(model);
  return gap && closedForm(gap.mean, (lag) => (lag === 0 ? gap.variance : 0));
}

/**
 * Fischer and Meier-Hellstern (1993). With T the mean times spent in each state until the next arrival, the states at
 * arrivals form a chain with the matrix P = T diag(rates). The covariance at lag k > 0 is mean × π P^k (T 1 - mean).
 */
function modulatedGaps(switching: MatrixRows, rates: readonly number[], limit: WorkLimit): Gaps | undefined {
  const shares = longRun(fromRows(switching), limit);
  const states = [...shares.keys()].filter((state) => shares[state] > 0);
  const [stationary, own] = [states.map((state) => shares[state]), states.map((state) => rates[state])];
  const mean = 1 / dot(stationary, own);
  if (mean === Infinity) return undefined;
  const leaving = states.map((from) => rates[from] + total(switching[from]));
  const generator = states.map((from, i) => states.map((to) => (from === to ? leaving[i] : -switching[from][to])));
  const times = solveLinear(fromRows(generator), identity(states.length), limit);
  const next = withUnitRows({ ...times, data: times.data.map((time, at) => time * own[at % states.length]) });
  const untilArrival = rowSums(times);
  const condition = largest(untilArrival) * Math.max(...leaving);
  return {
    mean,
    covariances(lag) {
      limit.spend(lag * (next.data.length + 300), WHAT);
      const found = [2 * mean * dot(stationary, untilArrival) - mean ** 2];
      let excess: Float64Array = untilArrival.map((time) => time - mean);
      while (found.length <= lag) {
        excess = timesVector(next, excess);
        found.push(mean * dot(stationary, excess));
      }
      return found;
    },
    rounding: 4 * Number.EPSILON * (states.length + condition),
  };
}

/**
 * The gap is 0 for all but the first member of a group. Two customers `lag` apart are both first members if the sizes
 * of some number of groups sum to the lag, and their gaps are then that number apart in the stream of groups.
 */
function correlation(gaps: Gaps, { group }: EventModel, lag: number, limit: WorkLimit): Value {
  const covariances = gaps.covariances(lag);
  if (!(covariances[0] < Infinity)) throw new Unsolved("it has no meaning, since the gaps have an infinite variance");
  const size = distribution(group ?? { dist: "constant", value: 1 });
  const variance = covariances[0] + gaps.mean ** 2 * (1 - 1 / size.mean);
  if (!(variance > 0)) throw new Unsolved("it has no meaning, since the gaps are all equal");
  if (size.max === 1) {
    const value = covariances[lag] / variance;
    return { value, error: 1e-13 * Math.abs(value) + gaps.rounding * (1 + lag) };
  }
  const masses = Float64Array.from({ length: Math.min(lag, size.max) + 1 }, (_, members) => size.mass(members));
  const chances = groupsSummingTo(lag, masses, limit);
  const covariance = dot(chances, covariances) + gaps.mean ** 2 * (total(chances) - 1 / size.mean);
  return { value: covariance / variance, error: (gaps.rounding + 1e-13) * (1 + lag) * (1 + gaps.mean ** 2 / variance) };
}

/** For each number of groups from 0 to `sum`, the probability that their sizes add up to `sum`. */
function groupsSummingTo(sum: number, masses: Float64Array, limit: WorkLimit): Float64Array {
  limit.spend((sum * sum * Math.min(masses.length, sum / 3 + 1)) / 2, WHAT);
  const chances = new Float64Array(sum + 1);
  const law = new Float64Array(sum + 1);
  law[0] = 1;
  for (let groups = 1; groups <= sum; groups++) {
    for (let members = sum; members >= groups - 1; members--) {
      const most = Math.min(masses.length - 1, members - groups + 1);
      let chance = 0;
      for (let last = 1; last <= most; last++) chance += masses[last] * law[members - last];
      // Smaller numbers would soon be subnormal, and slow.
      law[members] = chance > 1e-100 ? chance : 0;
    }
    chances[groups] = law[sum];
  }
  return chances;
}
