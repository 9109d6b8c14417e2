import type { Trigger } from "../../../scenario/measures/measure.js";
import { CycleRecorder } from "../../recorders/cycle.js";
import type { RatioSums } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStartRule } from "../rules/rule.js";
import type { SlottedStationView } from "../station-view.js";

export const CYCLE_QUANTITIES = ["emptyPeriod", "accumulatingPeriod", "busyPeriod", "cycle", "accumulated"];

/** A cycle runs from one emptying to the next, and is measured if its first slot is. */
export class SlottedCycleMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  /** In the order of `CYCLE_QUANTITIES`. */
  private readonly recorders: readonly CycleRecorder[];
  private readonly rule: SlottedStartRule;
  private empty = 0;
  private accumulating = 0;
  private busy = 0;
  /** 0 until the servers have switched on. */
  private accumulated = 0;
  private trigger: Trigger | undefined = undefined;

  constructor(recorders: Recorders, window: MeasurementWindow, rule: SlottedStartRule) {
    super();
    this.rule = rule;
    this.window = window;
    this.recorders = CYCLE_QUANTITIES.map(
      (name) => new CycleRecorder(recorders.quantities(name), (quantity) => recorders.recorder(quantity)),
    );
  }

  override held({ waiting, serving, mode }: SlottedStationView, from: number, to: number): void {
    if (waiting + serving === 0) {
      if (this.busy > 0) this.close();
      if (this.empty === 0) this.unfinished = +this.window.isOpen;
      this.empty += to - from;
      return;
    }
    if (serving > 0) this.busy += to - from;
    else this.accumulating += to - from;
    if (this.accumulated === 0 && (mode === "on" || mode === "setup")) {
      this.accumulated = waiting + serving;
      this.trigger = this.rule.trigger;
    }
  }

  private close(): void {
    const { empty, accumulating, busy, recorders, trigger } = this;
    if (this.unfinished > 0) {
      recorders[0].add(empty, trigger);
      recorders[1].add(accumulating, trigger);
      recorders[2].add(busy, trigger);
      recorders[3].add(empty + accumulating + busy, trigger);
      recorders[4].add(this.accumulated, trigger);
    }
    this.empty = 0;
    this.accumulating = 0;
    this.busy = 0;
    this.accumulated = 0;
  }
}

/** `asleep`. Without activation the servers count as off while the system is empty, as under n = 1. */
export class SlottedAsleepMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly asleep: RatioSums;

  constructor(asleep: RatioSums, window: MeasurementWindow) {
    super();
    this.window = window;
    this.asleep = asleep;
  }

  override held({ mode, present }: SlottedStationView, from: number, to: number): void {
    if (!this.window.isOpen) return;
    const isOff = mode === "on" ? present === 0 : mode === "off";
    this.asleep.add(isOff ? to - from : 0, to - from);
  }
}
