/** The time to absorption, given that it is by the exit "done". Uniformisation (Jensen 1953) never subtracts. */

import { lazy } from "../../../../numerics/lazy.js";
import { Elimination } from "../../../../numerics/markov/elimination.js";
import { type Uniformised, uniformise } from "../../../../numerics/markov/uniformisation.js";
import { dot } from "../../../../numerics/matrix.js";
import { total } from "../../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import { constantLaw, tailLaw } from "../../../shared/laws.js";
import type { Law, Value } from "../../../solver.js";
import { averageOver, stagesEnded } from "../stage-counts.js";
import { type StationChain, type StationState, stationChain, type Transition, type WeightedState } from "./state.js";

const ROUNDING = 1e-10;
/** The operations that a law may take: for a figure that was asked for, and for a table. */
const MOST_WORK = 8e9;
const MOST_TABLE_WORK = 3e8;

/** `starts` may be rates, and `cutOff` bounds the share of them that is missing. `top` is the largest population. */
export function absorptionTimeLaw(
  starts: readonly Transition[],
  movesFrom: (state: StationState) => readonly Transition[],
  top: number,
  cutOff: number,
  limit: WorkLimit,
): Law {
  const sum = total(starts.map(([, rate]) => rate));
  if (!(sum > 0)) throw new Unsolved("the event that starts this time never happens, or too rarely for this method");
  const atOnce = total(starts.map(([to, rate]) => (to === "done" ? rate / sum : 0)));
  const inside = starts.flatMap(([to, rate]): WeightedState[] => (typeof to === "string" ? [] : [[to, rate / sum]]));
  if (inside.length === 0 && cutOff === 0) return constantLaw(0);
  const absorption = new AbsorptionTime(stationChain(inside, movesFrom, top, limit), atOnce, cutOff, limit);
  const within = (work: number): Law =>
    tailLaw({
      mean: () => absorption.moments().mean,
      variance: () => absorption.moments().variance,
      tail: (time) => absorption.at(time, "tail", work),
      cdf: (time) => absorption.at(time, "cdf", work),
    });
  return { ...within(MOST_WORK), unrefined: () => within(MOST_TABLE_WORK) };
}

class AbsorptionTime {
  private readonly uniformised: Uniformised;
  private law: Float64Array;
  private spare: Float64Array;
  /** After each step: the probabilities of absorption later, of absorption so far, and of the exit "cut" so far. */
  private readonly steps: Record<"tail" | "cdf" | "cut", number[]>;

  constructor(
    private readonly chain: StationChain,
    private readonly atOnce: number,
    private readonly cutOff: number,
    private readonly limit: WorkLimit,
  ) {
    this.uniformised = uniformise(chain.rates, chain.exitRates());
    this.law = chain.start.slice();
    this.spare = new Float64Array(this.law.length);
    this.steps = { tail: [], cdf: [atOnce], cut: [0] };
  }

  private readonly factored = lazy(() => new Elimination(this.chain.banded(), this.limit, this.chain.exitRates()));

  /** From each state: the mean total of a reward per unit of time, until the exit. */
  private expected(reward: Float64Array): Float64Array {
    return this.factored().accumulate({ rows: reward.length, columns: 1, data: reward }).data;
  }

  /** The probability of the exit "done", from each state and from the start, and that of the exit "cut". */
  private readonly absorptionChances = lazy(() => {
    const { start, exitRates } = this.chain;
    if (exitRates("reneged").every((rate) => rate === 0)) return { chances: start.map(() => 1), done: 1, cut: 0 };
    const chances = this.expected(exitRates("done"));
    return { chances, done: this.atOnce + dot(start, chances), cut: dot(start, this.expected(exitRates("cut"))) };
  });

  readonly moments = lazy((): Record<"mean" | "variance", Value> => {
    const { start, exitRates } = this.chain;
    const { done, chances } = this.absorptionChances();
    const times = this.expected(chances);
    const [mean, square] = [dot(start, times) / done, (2 * dot(start, this.expected(times))) / done];
    // The paths that were truncated are taken to need at most ten times as long as the slowest state does on average.
    const longest = 10 * times.reduce((most, time, i) => Math.max(most, time / (chances[i] || 1)), 0);
    const missing = (this.cutOff + dot(start, this.expected(exitRates("cut")))) / done;
    return {
      mean: { value: mean, error: ROUNDING * mean + missing * longest },
      variance: { value: square - mean ** 2, error: ROUNDING * square + missing * longest ** 2 },
    };
  });

  at(time: number, side: "tail" | "cdf", mostWork: number): Value {
    const events = stagesEnded(this.uniformised.rate, 0, time);
    const last = time === 0 ? 0 : Math.ceil(events.lead + 12 * Math.sqrt(events.lead) + 40);
    this.stepTo(last, mostWork);
    const { done, cut } = this.absorptionChances();
    const values = this.steps[side];
    const later = time === 0 ? 0 : events.atLeast(values.length);
    const value = (time === 0 ? values[0] : averageOver(events, values, this.limit)) / done;
    const unlisted = later * (side === "tail" ? values[values.length - 1] : 1);
    return { value, error: ROUNDING * value + (this.cutOff + cut + this.steps.cut[last] + unlisted) / done + 1e-290 };
  }

  private stepTo(last: number, mostWork: number): void {
    const { tail, cdf, cut } = this.steps;
    const { chances } = this.absorptionChances();
    if (tail.length === 0) tail.push(dot(this.law, chances));
    if (last < tail.length) return;
    const [toDone, toCut] = [this.chain.exitRates("done"), this.chain.exitRates("cut")];
    const cost = this.uniformised.cost + 3 * chances.length + 100;
    if (last * cost > mostWork)
      throw new Unsolved("following a customer for so long needs more work than this method may use");
    this.limit.spend((last - tail.length + 1) * cost, "following a customer");
    for (let step = tail.length; step <= last; step++) {
      cdf.push(cdf[step - 1] + dot(this.law, toDone) / this.uniformised.rate);
      cut.push(cut[step - 1] + dot(this.law, toCut) / this.uniformised.rate);
      this.uniformised.moves.addLawTimes(this.law, this.spare.fill(0));
      [this.law, this.spare] = [this.spare, this.law];
      tail.push(dot(this.law, chances));
    }
  }
}
