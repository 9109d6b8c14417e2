import { EventObserver } from "../observer.js";
import type { EventStationView } from "../station-view.js";

/** A condition for starting a service. A station asks its rules in turn, while a server is free and somebody waits. */
export abstract class EventStartRule extends EventObserver {
  /** A rule that says no sees to it that the station is woken when that may change. */
  abstract allows(station: EventStationView): boolean;

  /** Whether it would let the last of `waiting` customers start the moment it arrives. */
  abstract allowsAtOnce(station: EventStationView, waiting: number): boolean;

  /** Whether it has to see a whole group before it is asked. */
  abstract get awaitsGroup(): boolean;
}
