import type { EventStationView } from "../station-view.js";

/** A condition for starting a service. A station asks its rules in turn, while a server is free and somebody waits. */
export interface EventStartRule {
  /** A rule that returns false must make sure that an event takes place when its answer may change. */
  allows(station: EventStationView): boolean;

  /** Whether it would let the last of `waiting` customers start the moment it arrives. */
  allowsAtOnce(station: EventStationView, waiting: number): boolean;

  /** Whether all members of a group must have arrived before the rule is asked. */
  readonly awaitsGroup: boolean;
}
