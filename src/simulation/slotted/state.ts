import type { CyclePhase } from "../../scenario/measures/measure.js";

export type Power = "on" | "shutdown" | "off" | "setup";

/** What a watcher sees of the station. */
export interface StationState {
  readonly waiting: number;
  readonly serving: number;
  readonly present: number;
  readonly freeServers: number;
  readonly phase: CyclePhase;
  /** Without activation the servers are always on. */
  readonly power: Power;
}

/** What a start rule can do there. */
export interface Startable extends StationState {
  power: Power;
  startOne(now: number): void;
  /** A batch of size 0 is a vacation. */
  startBatch(now: number, size: number): void;
}
