import type { CyclePhase, Quantity } from "../../../scenario/measures/measure.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { Window } from "../../window.js";
import type { StationState } from "../state.js";
import { Watcher } from "../watcher.js";

interface Gauge {
  readonly recorder: Recorder;
  readonly phase: CyclePhase | undefined;
  /** 1 for those that the quantity counts, else 0. */
  readonly waiting: number;
  readonly serving: number;
}

/** `queue`, `serving`, and `system` given the phase. */
export class ContentMeter extends Watcher {
  private readonly window: Window;
  private readonly gauges: readonly Gauge[];

  constructor(quantities: readonly Quantity[], recorders: Recorders, window: Window) {
    super();
    this.window = window;
    this.gauges = quantities.map((quantity) => ({
      recorder: recorders.recorder(quantity),
      phase: quantity.phase,
      waiting: +(quantity.name !== "serving"),
      serving: +(quantity.name !== "queue"),
    }));
  }

  override held(station: StationState, from: number, to: number): void {
    if (!this.window.isOpen) return;
    for (const { recorder, phase, waiting, serving } of this.gauges) {
      if (phase !== undefined && phase !== station.phase) continue;
      recorder.add(waiting * station.waiting + serving * station.serving, to - from);
    }
  }
}
