import { Resolvent } from "../../../distributions/continuous/resolvent.js";
import type { PhaseType } from "../../../distributions/index.js";
import { complex, ZERO } from "../../../numerics/complex.js";
import { addScaled } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { ARRAY_COST, type WorkLimit } from "../../../numerics/work-limit.js";

/** A continuous phase-type time, uniformised. When it ends it may restart, by the defective distribution `restart`. */
export class UniformisedPhaseType {
  readonly start: Float64Array;
  /** Steps per unit of time. */
  readonly stepRate: number;
  private readonly fastest: number;
  private readonly stepCost: number;

  constructor(
    private readonly phases: PhaseType,
    private readonly speed: number,
    private readonly limit: WorkLimit,
  ) {
    this.fastest = phases.reduce((most, { rate }) => Math.max(most, rate), 0);
    this.start = Float64Array.from(phases, ({ start }) => start);
    this.stepRate = this.fastest * speed;
    this.stepCost = phases.reduce((sum, { moves }) => sum + 5 + 2 * moves.length, ARRAY_COST);
  }

  step(state: Float64Array, restart: Float64Array): Float64Array {
    const { phases, fastest } = this;
    this.limit.spend(this.stepCost, "following the phases of a service");
    const next = new Float64Array(state.length);
    let ended = 0;
    for (let n = 0; n < state.length; n++) {
      const { rate, exit, moves } = phases[n];
      const share = state[n] / fastest;
      next[n] += share * (fastest - rate);
      ended += share * exit;
      for (let k = 0; k < moves.length; k++) next[moves[k][0]] += share * moves[k][1];
    }
    addScaled(next, restart, ended);
    return next;
  }

  /** E[exp(`rate` × the remaining time)] from each phase. */
  momentGenerating(rate: number): Float64Array {
    const exits = this.phases.map(({ exit }) => exit);
    const resolvent = new Resolvent(this.phases, complex(-rate / this.speed));
    return Float64Array.from(resolvent.timesColumn(exits), ({ re }) => re);
  }

  /** The mean time in each phase, from `state` until the end. */
  meanTimes(state: Float64Array, restart?: Float64Array): Float64Array {
    const entries = state.slice();
    if (restart) addScaled(entries, restart, total(state) / (1 - total(restart)));
    return Float64Array.from(new Resolvent(this.phases, ZERO).rowTimes(entries), ({ re }) => re / this.speed);
  }
}
