import type { TimeDraws } from "../draws.js";
import type { EventClock, OriginMove } from "../time/clock.js";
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

  originMoved(move: OriginMove): void {
    this.next = move.of(this.next);
  }

  advance(clock: EventClock, customer: number): void {
    this.next = clock.after(this.gaps.next(customer));
  }
}
