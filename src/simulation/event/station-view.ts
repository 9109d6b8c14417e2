/** The station as its parts see it. They depend on these interfaces, and `EventStation` depends on them. */

import type { CyclePhase } from "../../scenario/measures/measure.js";
import type { MeasurementWindow } from "../window.js";
import type { Customers } from "./customers.js";
import type { EventList } from "./event-list.js";
import type { Servers } from "./servers/servers.js";
import type { EventClock } from "./time/clock.js";

/** Only in a network can the calls of a visit have `failed`, or the visit be `cancelled`. */
export type Fate = "served" | "collided" | "refused" | "abandoned" | "failed" | "cancelled";

/** Whether the visit ran its full course, so that it has a delay. */
export function isComplete(fate: Fate): boolean {
  return fate === "served" || fate === "collided";
}

/** Decides where a customer goes once it has left a station. */
export interface Router {
  /** `overflows` is set for a refusal for want of room, at a station that sends such customers elsewhere. */
  next(customer: number, fate: Fate, overflows?: boolean): void;
}

/** Takes over a customer whose work is done, and who keeps its server until the holder releases it. */
export interface Holder {
  hold(customer: number): void;
}

/** What observers, admission filters and start rules are given. Times are in ticks. */
export interface EventStationView {
  readonly clock: EventClock;
  /** The time on `clock`. Whatever schedules an event may move the origin, and so change it. */
  readonly now: number;
  /** The time since the start of the run, in the scenario's unit. */
  readonly unitNow: number;
  /** The ticks in one unit of the scenario's time. */
  readonly ticks: number;
  /** The customers in the line, on a server, and both. */
  readonly waiting: number;
  readonly serving: number;
  readonly present: number;
  /** The services in progress, and how many more could start now. That is below 0 while they outlast a fall of `count`. */
  readonly busy: number;
  readonly free: number;
  /** The servers in use. Under `sharing`, these are at most `count`. */
  readonly occupied: number;
  /** The busy servers whose work is done, and that are held by a customer who calls or is blocked. */
  readonly held: number;
  /** In a network, the name of the station. */
  readonly name: string | undefined;
  /** The number of servers. Under `sharing`, more services than that can be in progress. */
  readonly count: number;
  readonly phase: CyclePhase;
  /** The number of waiting places. */
  readonly capacity: number;
  readonly customers: Customers;
  readonly servers: Servers;
  /** Present if refused customers may retry. */
  readonly orbit: { readonly size: number } | undefined;
  readonly events: EventList;
  readonly window: MeasurementWindow;
  /** Whether each customer keeps its server exactly as long as its work. */
  readonly servesAtOnePace: boolean;
  /** The delay of a customer whose service has just ended. */
  delayOf(customer: number): number;
  /** Whether all who wait now will have started by the end of this event, whatever else it brings. */
  readonly startsAll: boolean;
}

/** What a part may do as well. Every event that changes the station lies between `beginEvent` and `completeEvent`. */
export interface EventStationControl extends EventStationView {
  free: number;
  readonly isFull: boolean;
  beginEvent(): void;
  completeEvent(): void;
  /** The customer asks to be admitted, on arrival or on a retrial. */
  attempt(customer: number): void;
  /** The waiting customer reneges. */
  abandon(customer: number): void;
  /** The customer loses its server, and goes back to the line with `remaining` work. */
  displace(customer: number, remaining: number): void;
  /** A whole event: the service known by `first` is complete. */
  endService(first: number): void;
  /** The server of that service has failed, or has been repaired. */
  notifyPause(first: number, isPaused: boolean): void;
}
