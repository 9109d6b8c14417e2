import type { PhaseType } from "../../../distributions/index.js";
import { addScaled } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { ARRAY_COST, type WorkLimit } from "../../../numerics/work-limit.js";

/** A continuous phase-type time, uniformised. When it ends it may restart, by the defective distribution `restart`. */
export class UniformisedPhaseType {
  readonly start: Float64Array;
  /** Steps per unit of time. */
  readonly stepRate: number;
  /** By phase: the probability that a step leaves it. */
  private readonly leaves: Float64Array;

  constructor(
    private readonly phases: PhaseType,
    speed: number,
    private readonly limit: WorkLimit,
  ) {
    const fastest = phases.reduce((most, { rate }) => Math.max(most, rate), 0);
    this.start = Float64Array.from(phases, ({ start }) => start);
    this.stepRate = fastest * speed;
    this.leaves = Float64Array.from(phases, ({ rate }) => rate / fastest);
  }

  step(state: Float64Array, restart: Float64Array): Float64Array {
    const { phases, leaves } = this;
    this.limit.spend(7 * state.length + ARRAY_COST, "following the phases of a service");
    const next = new Float64Array(state.length);
    let ended = 0;
    for (let n = 0; n < state.length; n++) {
      next[n] += state[n] * (1 - leaves[n]);
      if (phases[n].last) ended += state[n] * leaves[n];
      else next[n + 1] = state[n] * leaves[n];
    }
    addScaled(next, restart, ended);
    return next;
  }

  /** E[exp(`rate` × the remaining time)] from each phase. */
  momentGenerating(rate: number): Float64Array {
    const { phases, leaves, stepRate } = this;
    const values = new Float64Array(phases.length);
    for (let n = phases.length - 1; n >= 0; n--)
      values[n] = (phases[n].last ? 1 : values[n + 1]) / (1 - rate / (stepRate * leaves[n]));
    return values;
  }

  /** The mean time in each phase, from `state` until the end. */
  meanTimes(state: Float64Array, restart?: Float64Array): Float64Array {
    const entries = state.slice();
    if (restart) addScaled(entries, restart, total(state) / (1 - total(restart)));
    for (let n = 1; n < entries.length; n++) if (!this.phases[n - 1].last) entries[n] += entries[n - 1];
    return entries.map((visits, n) => visits / (this.stepRate * this.leaves[n]));
  }
}
