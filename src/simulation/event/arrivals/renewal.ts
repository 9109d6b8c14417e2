import type { TimeDraws } from "../draws.js";
import type { EventArrivalSource } from "./source.js";

/** Independent gaps; with exponential ones, Poisson arrivals. */
export class EventRenewalSource implements EventArrivalSource {
  next: number;
  readonly steps = 0;
  private readonly gaps: TimeDraws;

  constructor(gaps: TimeDraws) {
    this.gaps = gaps;
    this.next = gaps.next(0);
  }

  advance(now: number, customer: number): void {
    this.next = now + this.gaps.next(customer);
  }
}
