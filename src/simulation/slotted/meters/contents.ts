import type { CyclePhase, Quantity } from "../../../scenario/measures/measure.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStationView } from "../station-view.js";
import type { ClassContents } from "./classes.js";

interface Counter {
  readonly recorder: Recorder;
  readonly phase: CyclePhase | undefined;
  /** The customers of the one class that counts, if any. */
  readonly own: ClassContents | undefined;
  /** The weights of the waiting and the served customers: 1 if the quantity counts them, and otherwise 0. */
  readonly waiting: number;
  readonly serving: number;
}

/** `queue`, `serving`, and `system` of a class or given the phase. */
export class SlottedContentsMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly counters: readonly Counter[];

  constructor(
    quantities: readonly Quantity[],
    classes: readonly ClassContents[],
    recorders: Recorders,
    window: MeasurementWindow,
  ) {
    super();
    this.window = window;
    this.counters = quantities.map((quantity) => ({
      recorder: recorders.recorder(quantity),
      phase: quantity.phase,
      own: quantity.class === undefined ? undefined : classes[quantity.class],
      waiting: +(quantity.name !== "serving"),
      serving: +(quantity.name !== "queue"),
    }));
  }

  override held(station: SlottedStationView, from: number, to: number): void {
    if (!this.window.isOpen) return;
    for (const { recorder, phase, own, waiting, serving } of this.counters) {
      if (phase !== undefined && phase !== station.phase) continue;
      const counted = own ?? station;
      recorder.add(waiting * counted.waiting + serving * counted.serving, to - from);
    }
  }
}
