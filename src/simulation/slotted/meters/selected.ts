import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { ATOM_TOLERANCE } from "../../recorders/real.js";
import type { Ratio, Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { Window } from "../../window.js";
import { Watcher } from "../watcher.js";
import type { Groups } from "./groups.js";

/** `wait` and `delay` of one class or one phase of arrival. */
export class SelectedDelayMeter extends Watcher {
  private readonly window: Window;
  private readonly groups: Groups;
  private readonly waits: Recorder[][];
  private readonly delays: Recorder[][];

  constructor(quantities: readonly Quantity[], groups: Groups, recorders: Recorders, window: Window) {
    super();
    const table = (wanted: string): Recorder[][] =>
      groups.table(
        quantities.filter(({ name }) => name === wanted),
        (quantity) => recorders.recorder(quantity),
      );
    this.window = window;
    this.groups = groups;
    this.waits = table("wait");
    this.delays = table("delay");
  }

  override admitted(customer: number, rank: number): void {
    this.groups.enrol(customer, rank);
  }

  override started(customer: number, arrival: number, now: number, end: number): void {
    if (!this.window.covers(arrival)) return;
    const group = this.groups.of(customer);
    recordEach(this.waits[group], now - arrival);
    recordEach(this.delays[group], end - arrival);
  }
}

function recordEach(recorders: readonly Recorder[], value: number): void {
  for (let i = 0; i < recorders.length; i++) recorders[i].add(value, 1);
}

interface Share {
  readonly ratio: Ratio;
  readonly countsLost: boolean;
  /** Those who wait no longer than this are counted. */
  readonly within: number;
}

/** Shares of all arrivals: `answeredWithin`, and the `loss` of one class. */
export class ShareMeter extends Watcher {
  private readonly window: Window;
  private readonly groups: Groups;
  private readonly shares: Share[][];

  constructor(scalars: readonly Scalar[], groups: Groups, recorders: Recorders, window: Window) {
    super();
    this.window = window;
    this.groups = groups;
    this.shares = groups.table(scalars, (scalar) => ({
      ratio: recorders.ratio(scalar),
      countsLost: scalar.name === "loss",
      within: (scalar.within ?? -1) * (1 + ATOM_TOLERANCE),
    }));
  }

  override admitted(customer: number, rank: number): void {
    this.groups.enrol(customer, rank);
    if (this.window.isOpen) for (const { ratio } of this.shares[this.groups.of(customer)]) ratio.denominator++;
  }

  override refused(rank: number): void {
    if (!this.window.isOpen) return;
    for (const { ratio, countsLost } of this.shares[this.groups.ofArrival(rank)]) ratio.add(+countsLost, 1);
  }

  override started(customer: number, arrival: number, now: number): void {
    if (!this.window.covers(arrival)) return;
    for (const { ratio, within } of this.shares[this.groups.of(customer)])
      ratio.numerator += +(now - arrival <= within);
  }
}
