import type { EventStationView } from "./station-view.js";
import type { OriginMove } from "./time/clock.js";

export type Fate = "served" | "collided" | "refused" | "abandoned";

/**
 * An observer of the station, which overrides the calls that concern it. For one customer they come in this order:
 * `arrived`, `refused` any number of times, `admitted`, `started` and `left`. All but `arrived` come after the
 * station's counts have changed.
 */
export class EventObserver {
  /** Measured cycles and the like whose figures are not yet known. */
  unfinished = 0;

  /** The state of the station held for `duration`, up to now. */
  held(_station: EventStationView, _duration: number): void {}
  /** The state now is one observation. */
  observed(station: EventStationView): void {
    this.held(station, 1);
  }
  arrived(_station: EventStationView, _customer: number): void {}
  refused(_station: EventStationView, _customer: number): void {}
  admitted(_station: EventStationView, _customer: number): void {}
  started(_station: EventStationView, _customer: number): void {}
  left(_station: EventStationView, _customer: number, _fate: Fate): void {}
  /** A service is known by its first customer. */
  serviceBegan(_station: EventStationView, _first: number, _size: number, _work: number): void {}
  serviceEnded(_station: EventStationView, _first: number): void {}
  /** An event is complete, and every service that could start has started. */
  afterEvent(_station: EventStationView): void {}
  /** An observer that holds times must bring them up to date. */
  originMoved(_move: OriginMove): void {}
  /** The first customer of a trace is about to arrive. */
  replayBegins(_station: EventStationView): void {}
  /** The last customer of a trace has left. */
  replayEnded(_station: EventStationView): void {}
}
