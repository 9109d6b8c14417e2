/** The station as its parts see it. They depend on these interfaces, and `EventStation` depends on them. */

import type { CyclePhase } from "../../scenario/measures/measure.js";
import type { MeasurementWindow } from "../window.js";
import type { Customers } from "./customers.js";
import type { EventList } from "./event-list.js";
import type { ServicePool } from "./pools.js";
import type { EventClock } from "./time/clock.js";

/** What observers, admission filters and start rules are given. Times are in ticks. */
export interface EventStationView {
  readonly clock: EventClock;
  /** The time on `clock`. Whatever schedules an event may move the origin, and so change it. */
  readonly now: number;
  /** The time since the start of the run, in the scenario's unit. */
  readonly unitNow: number;
  /** The ticks in one unit of the scenario's time. */
  readonly ticks: number;
  readonly waiting: number;
  readonly serving: number;
  readonly present: number;
  readonly phase: CyclePhase;
  /** The number of customers in the latest arrival. */
  readonly groupSize: number;
  /** The number of waiting places. */
  readonly capacity: number;
  /** The number of services that can run at once. */
  readonly servers: number;
  readonly customers: Customers;
  readonly pool: ServicePool;
  /** Present if refused customers may retry. */
  readonly orbit: { readonly size: number } | undefined;
  readonly eventList: EventList<EventStationControl>;
  readonly window: MeasurementWindow;
  /** The delay of a customer whose service has just ended. */
  delayOf(customer: number): number;
  /** How many customers would start at once if `waiting` were in the queue. */
  startable(waiting: number): number;
}

/** What the handler of an event may do as well. */
export interface EventStationControl extends EventStationView {
  /** The customer asks to be admitted, on arrival or on a retrial. */
  attempt(customer: number): void;
  /** The waiting customer reneges. */
  abandon(customer: number): void;
}
