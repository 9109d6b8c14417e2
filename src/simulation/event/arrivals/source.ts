import type { EventHandle } from "../../collections/event-heap.js";
import type { EventList } from "../event-list.js";

/** Puts the arrivals of one stream into the event list. */
export interface ArrivalSchedule {
  readonly events: EventList;
  /** Schedules an arrival `gap` ticks from now, unless that is Infinity. */
  after(gap: number): EventHandle;
}

export interface Inflow {
  /** Whether a trace has come to its end, so that nobody more will come. */
  readonly exhausted?: boolean;
}

/** Decides the times of the fresh arrivals of one stream. A group is one arrival. */
export interface EventArrivalSource extends Inflow {
  /** Schedules the first arrivals. */
  begin(schedule: ArrivalSchedule): void;
  /** An arrival takes place; `customer` is the number of its last member. */
  advance(schedule: ArrivalSchedule, customer: number): void;
  /** Under a schedule: the next interval has begun. */
  intervalBegan?(schedule: ArrivalSchedule): void;
  /**
   * After a schedule's end, an arrival that was due does not take place. No draw may be made, or the next pass would
   * depend on how long this one took to empty, and two staffing plans would not meet the same arrivals.
   */
  lapse?(): void;
  /** For a finite population: the last member of one of its groups has left. */
  returned?(schedule: ArrivalSchedule): void;
}
