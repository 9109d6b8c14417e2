import type { Scalar } from "../../../scenario/measures/measure.js";
import { classCount } from "../../../scenario/model/classes.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { NumberColumn } from "../../collections/column.js";
import { TimeHeap } from "../../collections/heap.js";
import { Ring } from "../../collections/ring.js";
import type { RatioSums } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStationView } from "../station-view.js";

/** The customers of one class who are present, and the sums of its scalars if they are needed. */
export class ClassContents {
  waiting = 0;
  serving = 0;
  /** The servers that they occupy. The members of a batch have equal shares of its server. */
  occupied = 0;
  throughput: RatioSums | undefined = undefined;
  utilisation: RatioSums | undefined = undefined;
}

/** Counts the customers of each class, and records `throughput` and `utilisation` by class. */
export class ClassMeter extends SlottedObserver {
  readonly contents: readonly ClassContents[];
  private readonly window: MeasurementWindow;
  private readonly servers: number;
  private readonly isBatch: boolean;
  /** The classes of which a scalar is needed. */
  private readonly measured: readonly ClassContents[];
  private readonly classOf = new NumberColumn();
  /** The classes of the members of the batch that is starting. */
  private readonly starting = new Ring();
  /** The departure of each customer in service, with class + classes × the size of its batch. */
  private readonly departures = new TimeHeap();

  constructor(model: SlottedModel, scalars: readonly Scalar[], recorders: Recorders, window: MeasurementWindow) {
    super();
    this.contents = Array.from({ length: classCount(model) }, () => new ClassContents());
    this.window = window;
    this.servers = model.server.count;
    this.isBatch = model.server.batch !== undefined;
    for (const scalar of scalars)
      this.contents[scalar.class as number][scalar.name as "throughput" | "utilisation"] = recorders.ratio(scalar);
    this.measured = this.contents.filter(({ throughput, utilisation }) => throughput ?? utilisation);
  }

  override held(_station: SlottedStationView, from: number, to: number): void {
    if (!this.window.isOpen) return;
    const slots = to - from;
    for (const { occupied, throughput, utilisation } of this.measured) {
      throughput?.add(0, slots);
      utilisation?.add(occupied * slots, this.servers * slots);
    }
  }

  override admitted(customer: number, classIndex: number): void {
    this.classOf.set(customer, classIndex);
    this.contents[classIndex].waiting++;
  }

  override started(customer: number, _arrival: number, now: number, end: number): void {
    this.starting.push(this.classOf.get(customer));
    if (!this.isBatch) this.batchStarted(1, now, end);
  }

  override batchStarted(size: number, _now: number, end: number): void {
    const { starting, contents } = this;
    while (starting.size > 0) {
      const classIndex = starting.shift() | 0;
      const own = contents[classIndex];
      own.waiting--;
      own.serving++;
      own.occupied += 1 / size;
      this.departures.push(end, classIndex + contents.length * size);
    }
  }

  /** Services that end together may come off the heap in any order, since nothing is measured between them. */
  override ended(_station: SlottedStationView, customers: number): void {
    const { contents } = this;
    for (let i = 0; i < customers; i++) {
      const entry = this.departures.pop();
      const own = contents[entry % contents.length];
      // Setting it to 0 keeps the rounding of the shares from adding up.
      own.occupied = --own.serving === 0 ? 0 : own.occupied - 1 / Math.floor(entry / contents.length);
      if (this.window.isOpen) own.throughput?.add(1, 0);
    }
  }
}
