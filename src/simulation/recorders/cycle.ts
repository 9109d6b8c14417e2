import type { Quantity, Trigger } from "../../scenario/measures/measure.js";
import type { Recorder } from "./recorder.js";

/** Records a quantity of which each cycle has a value, for all cycles and for those of each trigger that is needed. */
export class CycleRecorder {
  private readonly recorders: readonly { readonly trigger: Trigger | undefined; readonly recorder: Recorder }[];

  constructor(quantities: readonly Quantity[], recorderOf: (quantity: Quantity) => Recorder) {
    this.recorders = quantities.map((quantity) => ({ trigger: quantity.trigger, recorder: recorderOf(quantity) }));
  }

  /** `trigger` is what switched the servers on in this cycle, if anything did. */
  add(value: number, trigger: Trigger | undefined): void {
    for (const own of this.recorders)
      if (own.trigger === undefined || own.trigger === trigger) own.recorder.add(value, 1);
  }
}
