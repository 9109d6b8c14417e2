import type { TimeDraws } from "../time/draws.js";
import type { ArrivalSchedule, EventArrivalSource } from "./source.js";

/** Independent gaps; with exponential ones, Poisson arrivals. */
export class EventRenewalSource implements EventArrivalSource {
  private readonly gaps: TimeDraws;

  constructor(gaps: TimeDraws) {
    this.gaps = gaps;
  }

  begin(schedule: ArrivalSchedule): void {
    this.advance(schedule, 0);
  }

  advance(schedule: ArrivalSchedule, customer: number): void {
    schedule.after(this.gaps.next(customer));
  }
}
