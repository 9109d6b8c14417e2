/** The time to absorption, given that it is by the exit "done". Uniformisation (Jensen 1953) never subtracts. */

import { lazy } from "../../../../numerics/lazy.js";
import { type ChainRules, ContinuousChain } from "../../../../numerics/markov/continuous-chain.js";
import { rewardsUntilExit } from "../../../../numerics/markov/sparse-chain.js";
import type { Weighted } from "../../../../numerics/markov/state-space.js";
import { type Uniformised, uniformise } from "../../../../numerics/markov/uniformisation.js";
import { dot } from "../../../../numerics/matrix.js";
import { total } from "../../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import { constantLaw, tailLaw } from "../../../shared/laws.js";
import type { Law, Value } from "../../../solver.js";
import { averageOver, stagesEnded } from "../stage-counts.js";

/** The ways out of a chain: the awaited event happens, or the customer who waits for it reneges. */
export type Exit = "done" | "reneged";

const ROUNDING = 1e-10;
/** The operations that a law may take: for a figure that was asked for, and for a table. */
const MOST_WORK = 8e9;
const MOST_TABLE_WORK = 3e8;

/**
 * The weights of the initial states, and the weight `atOnce` of a time of 0, may be rates. `cutOff` bounds the share of
 * them that is missing. The chain is cut at `tops`.
 */
export function absorptionTimeLaw<State extends object>(
  rules: ChainRules<State, Exit>,
  atOnce: number,
  tops: readonly number[],
  cutOff: number,
  limit: WorkLimit,
): Law {
  const sum = atOnce + total(rules.initial.map(([, rate]) => rate));
  if (!(sum > 0)) throw new Unsolved("the event that starts this time never happens, or too rarely for this method");
  const initial = rules.initial.map(([state, rate]): Weighted<State> => [state, rate / sum]);
  if (initial.length === 0 && cutOff === 0) return constantLaw(0);
  const chain = new ContinuousChain({ ...rules, initial }, tops, limit);
  const absorption = new AbsorptionTime(chain, atOnce / sum, cutOff, limit);
  const within = (work: number): Law =>
    tailLaw({
      mean: () => absorption.mean(),
      variance: () => absorption.variance(),
      tail: (time) => absorption.at(time, "tail", work),
      cdf: (time) => absorption.at(time, "cdf", work),
    });
  return { ...within(MOST_WORK), unrefined: () => within(MOST_TABLE_WORK) };
}

class AbsorptionTime<State extends object> {
  private readonly uniformised: Uniformised;
  private law: Float64Array;
  private spare: Float64Array;
  /** After each step: the probabilities of absorption later, of absorption so far, and of the exit "cut" so far. */
  private readonly steps: Record<"tail" | "cdf" | "cut", number[]>;

  constructor(
    private readonly chain: ContinuousChain<State, Exit>,
    private readonly atOnce: number,
    private readonly cutOff: number,
    private readonly limit: WorkLimit,
  ) {
    this.uniformised = uniformise(chain.rates, chain.exitRates());
    this.law = chain.start.slice();
    this.spare = new Float64Array(this.law.length);
    this.steps = { tail: [], cdf: [atOnce], cut: [0] };
  }

  private readonly untilExit = lazy(() => rewardsUntilExit(this.chain.rates, this.chain.exitRates(), this.limit));

  /** From each state: the mean total of a reward per unit of time, until the exit. */
  private expected(reward: Float64Array): Float64Array {
    return this.untilExit()(reward);
  }

  private readonly cutChance = lazy(() => dot(this.chain.start, this.expected(this.chain.exitRates("cut"))));

  /** The probability of the exit "done", from each state and from the start, and that of the exit "cut". */
  private readonly absorptionChances = lazy(() => {
    const { start, exitRates } = this.chain;
    if (exitRates("reneged").every((rate) => rate === 0)) return { chances: start.map(() => 1), done: 1, cut: 0 };
    const chances = this.expected(exitRates("done"));
    return { chances, done: this.atOnce + dot(start, chances), cut: this.cutChance() };
  });

  /** From each state: the mean of the time where the exit is "done", and of 0 where it is not. */
  private readonly times = lazy(() => this.expected(this.absorptionChances().chances));

  mean(): Value {
    const mean = dot(this.chain.start, this.times()) / this.absorptionChances().done;
    return { value: mean, error: ROUNDING * mean + this.truncationError(1) };
  }

  variance(): Value {
    const square = (2 * dot(this.chain.start, this.expected(this.times()))) / this.absorptionChances().done;
    return { value: square - this.mean().value ** 2, error: ROUNDING * square + this.truncationError(2) };
  }

  /** The paths that were truncated are taken to need at most ten times as long as the slowest state does on average. */
  private truncationError(order: number): number {
    const { done, chances } = this.absorptionChances();
    const longest = 10 * this.times().reduce((most, time, i) => Math.max(most, time / (chances[i] || 1)), 0);
    return ((this.cutOff + this.cutChance()) / done) * longest ** order;
  }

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
