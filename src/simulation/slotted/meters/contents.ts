import type { CyclePhase, Quantity } from "../../../scenario/measures/measure.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStationView } from "../station-view.js";

interface Counter {
  readonly recorder: Recorder;
  readonly phase: CyclePhase | undefined;
  /** The weights of the waiting and the served customers: 1 if the quantity counts them, and otherwise 0. */
  readonly waiting: number;
  readonly serving: number;
}

/** `queue`, `serving`, and `system` given the phase. */
export class SlottedContentsMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly counters: readonly Counter[];

  constructor(quantities: readonly Quantity[], recorders: Recorders, window: MeasurementWindow) {
    super();
    this.window = window;
    this.counters = quantities.map((quantity) => ({
      recorder: recorders.recorder(quantity),
      phase: quantity.phase,
      waiting: +(quantity.name !== "serving"),
      serving: +(quantity.name !== "queue"),
    }));
  }

  override held(station: SlottedStationView, from: number, to: number): void {
    if (!this.window.isOpen) return;
    for (const { recorder, phase, waiting, serving } of this.counters) {
      if (phase !== undefined && phase !== station.phase) continue;
      recorder.add(waiting * station.waiting + serving * station.serving, to - from);
    }
  }
}
