import type { Trigger } from "../../../scenario/measures/measure.js";
import type { SlottedStationControl } from "../station-view.js";

/** Decides when free servers start. */
export interface SlottedStartRule {
  /** The next boundary at which it must be asked even if nobody comes or goes, or Infinity. */
  readonly nextDecision: number;
  /** The starts so far, where these can outnumber the customers. */
  readonly steps: number;
  /** Under activation, what last switched the servers on. The end of a trace is no trigger. */
  readonly trigger?: Trigger;
  /** Called at every boundary at which something happens, after the arrivals and departures. */
  decide(now: number, station: SlottedStationControl): void;
  /** The servers are switched off at `now`: none decides until `decide` is called again. */
  pause(now: number): void;
}

/** A free server takes a waiting customer at once. */
export class ImmediateStartRule implements SlottedStartRule {
  readonly nextDecision = Infinity;
  readonly steps = 0;

  decide(now: number, station: SlottedStationControl): void {
    while (station.freeServers > 0 && station.waiting > 0) station.startOne(now);
  }

  pause(): void {}
}
