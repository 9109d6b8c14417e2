import type { Variates } from "../../random/variates.js";
import type { EventArrivalSource } from "./source.js";

/** Sources that each send once a period, at a phase that is drawn once at the start. */
export class PeriodicSource implements EventArrivalSource {
  next: number;
  readonly steps = 0;
  private readonly period: number;
  private readonly phases: Float64Array;
  private index = 0;
  private periods = 0;

  constructor(sources: number, period: number, uniforms: Variates) {
    this.period = period;
    this.phases = new Float64Array(sources).map(() => period * uniforms.next()).sort();
    this.next = this.phases[0];
  }

  advance(): void {
    if (++this.index === this.phases.length) {
      this.index = 0;
      this.periods++;
    }
    this.next = this.periods * this.period + this.phases[this.index];
  }
}
