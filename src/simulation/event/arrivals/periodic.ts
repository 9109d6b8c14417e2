import type { Variates } from "../../random/variates.js";
import type { OriginMove } from "../time/clock.js";
import type { EventArrivalSource } from "./source.js";

/**
 * The phases keep only so many binary digits, so that sums with them are exact. At a load of 1 a service then ends just
 * as the next customer comes, and not a rounding error earlier or later.
 */
const PHASE_BITS = 36;

/** Sources that each send once a period, at a phase that is drawn once at the start. */
export class PeriodicSource implements EventArrivalSource {
  next: number;
  readonly steps = 0;
  private readonly period: number;
  private readonly phases: Float64Array;
  private index = 0;
  private periodBegan = 0;

  constructor(sources: number, period: number, uniforms: Variates) {
    this.period = period;
    const grid = 2 ** (Math.ceil(Math.log2(period)) - PHASE_BITS);
    this.phases = new Float64Array(sources).map(() => grid * Math.floor((period * uniforms.next()) / grid)).sort();
    this.next = this.phases[0];
  }

  originMoved(move: OriginMove): void {
    this.next = move.of(this.next);
    this.periodBegan = move.of(this.periodBegan);
  }

  advance(): void {
    if (++this.index === this.phases.length) {
      this.index = 0;
      this.periodBegan += this.period;
    }
    this.next = this.periodBegan + this.phases[this.index];
  }
}
