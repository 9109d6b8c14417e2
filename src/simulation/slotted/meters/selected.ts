import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { ATOM_TOLERANCE } from "../../recorders/real.js";
import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";
import type { CustomerCategories } from "./categories.js";

/** `wait` and `delay` of one class or one phase of arrival. With `applies`, only of those who start while it holds. */
export class SelectedDelayMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly categories: CustomerCategories;
  private readonly waits: Recorder[][];
  private readonly delays: Recorder[][];
  private readonly applies: (() => boolean) | undefined;

  constructor(
    quantities: readonly Quantity[],
    categories: CustomerCategories,
    recorders: Recorders,
    window: MeasurementWindow,
    applies?: () => boolean,
  ) {
    super();
    this.applies = applies;
    this.window = window;
    this.categories = categories;
    this.waits = categories.recordersOf("wait", quantities, recorders);
    this.delays = categories.recordersOf("delay", quantities, recorders);
  }

  override admitted(customer: number, classIndex: number): void {
    this.categories.assign(customer, classIndex);
  }

  override started(customer: number, arrival: number, now: number, end: number): void {
    if (!this.window.covers(arrival) || this.applies?.() === false) return;
    const category = this.categories.of(customer);
    recordEach(this.waits[category], now - arrival);
    recordEach(this.delays[category], end - arrival);
  }
}

export function recordEach(recorders: readonly Recorder[], value: number): void {
  for (let i = 0; i < recorders.length; i++) recorders[i].add(value, 1);
}

interface Share {
  readonly ratio: RatioSums;
  readonly countsLost: boolean;
  /** Those who wait no longer than this are counted. */
  readonly within: number;
}

/** Shares of all arrivals: `answeredWithin`, and the `loss` of one class. */
export class ShareMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly categories: CustomerCategories;
  private readonly shares: Share[][];

  constructor(
    scalars: readonly Scalar[],
    categories: CustomerCategories,
    recorders: Recorders,
    window: MeasurementWindow,
  ) {
    super();
    this.window = window;
    this.categories = categories;
    this.shares = categories.table(scalars, (scalar) => ({
      ratio: recorders.ratio(scalar),
      countsLost: scalar.name === "loss",
      within: (scalar.within ?? -1) * (1 + ATOM_TOLERANCE),
    }));
  }

  override admitted(customer: number, classIndex: number): void {
    this.categories.assign(customer, classIndex);
    if (this.window.isOpen) for (const { ratio } of this.shares[this.categories.of(customer)]) ratio.denominator++;
  }

  override refused(classIndex: number): void {
    if (!this.window.isOpen) return;
    for (const { ratio, countsLost } of this.shares[this.categories.ofArrival(classIndex)]) ratio.add(+countsLost, 1);
  }

  override started(customer: number, arrival: number, now: number): void {
    if (!this.window.covers(arrival)) return;
    for (const { ratio, within } of this.shares[this.categories.of(customer)])
      ratio.numerator += +(now - arrival <= within);
  }
}
