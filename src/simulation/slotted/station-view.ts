import type { CyclePhase } from "../../scenario/measures/measure.js";
import type { ServerMode } from "../server-mode.js";

/** What an observer sees of the station. */
export interface SlottedStationView {
  readonly waiting: number;
  readonly serving: number;
  readonly present: number;
  readonly freeServers: number;
  readonly phase: CyclePhase;
  /** Without activation the servers are always on. */
  readonly mode: ServerMode;
}

/** What a start rule may do as well. */
export interface SlottedStationControl extends SlottedStationView {
  mode: ServerMode;
  startOne(now: number): void;
  /** A batch of size 0 is a vacation. */
  startBatch(now: number, size: number): void;
}
