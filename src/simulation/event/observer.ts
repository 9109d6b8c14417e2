import type { EventStationControl, EventStationView, Fate } from "./station-view.js";
import type { OriginMove } from "./time/clock.js";

export type { Fate };

/**
 * An observer of a station, which overrides the hooks that concern it and is called for no others. For one customer
 * they come in this order: `arrived`, `refused` any number of times, `admitted`, `started`, `displaced` and `resumed`
 * any number of times, and `left`. All but `arrived` come after the station's counts have changed.
 */
export class EventObserver {
  /** Measured cycles and the like whose figures are not yet known. Only an observer that can have any sets it. */
  declare unfinished?: number;

  /** Called once, before the first event. */
  attach(_station: EventStationControl): void {}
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
  /** The customer is back in the line, pre-empted or at the end of its quantum, and its work has grown by `added`. */
  displaced(_station: EventStationView, _customer: number, _added: number): void {}
  resumed(_station: EventStationView, _customer: number): void {}
  left(_station: EventStationView, _customer: number, _fate: Fate): void {}
  /** The customer is about to be cancelled. `left` follows. */
  withdrawn(_station: EventStationView, _customer: number): void {}
  /** These two enclose each stretch of service on one server. A service is known by its first customer. */
  serviceBegan(_station: EventStationView, _first: number, _size: number): void {}
  serviceEnded(_station: EventStationView, _first: number): void {}
  /** The work is done, but the customer keeps its server until `serviceEnded`. */
  serviceHeld(_station: EventStationView, _customer: number): void {}
  /** These two enclose the repair of a server that is occupied. */
  servicePaused(_station: EventStationView, _first: number): void {}
  serviceContinued(_station: EventStationView, _first: number): void {}
  /** An event is complete, and every service that could start has started. */
  afterEvent(_station: EventStationView): void {}
  /** The window is about to open or close. An observer that records time averages late must do so now. */
  flush(_station: EventStationView): void {}
  /** An observer that holds times must bring them up to date. */
  originMoved(_move: OriginMove): void {}
  /** The first customer of a trace is about to arrive. */
  replayBegins(_station: EventStationView): void {}
  /** The last customer of a trace has left. */
  replayEnded(_station: EventStationView): void {}
}
