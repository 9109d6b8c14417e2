import type { Variates } from "../../random/variates.js";
import type { ArrivalSchedule, EventArrivalSource } from "./source.js";

/**
 * The phases keep only so many binary digits, so that sums with them are exact. At a load of 1 a service then ends just
 * as the next customer comes, and not a rounding error earlier or later.
 */
const PHASE_BITS = 36;

/** Sources that each send once a period, at a phase that is drawn once at the start. */
export class PeriodicSource implements EventArrivalSource {
  private readonly period: number;
  private readonly phases: Float64Array;
  private index = 0;

  constructor(sources: number, period: number, uniforms: Variates) {
    this.period = period;
    const grid = 2 ** (Math.ceil(Math.log2(period)) - PHASE_BITS);
    this.phases = new Float64Array(sources).map(() => grid * Math.floor((period * uniforms.next()) / grid)).sort();
  }

  begin(schedule: ArrivalSchedule): void {
    schedule.after(this.phases[0]);
  }

  advance(schedule: ArrivalSchedule): void {
    const { phases, index } = this;
    this.index = (index + 1) % phases.length;
    schedule.after(phases[this.index] - phases[index] + (this.index === 0 ? this.period : 0));
  }
}
