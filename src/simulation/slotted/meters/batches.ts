import type { Quantity } from "../../../scenario/measures/measure.js";
import { ArrivalOrderList, NOBODY } from "../../collections/arrival-order.js";
import { NumberColumn } from "../../collections/column.js";
import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStationView } from "../station-view.js";
import type { CustomerCategories } from "./categories.js";
import { recordEach } from "./selected.js";

/** Records `batchSize`, `leftBehind` and `fill`, once for each batch, including empty ones. */
export class SlottedBatchMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly max: number;
  private readonly batchSize: Recorder | undefined;
  private readonly leftBehind: Recorder | undefined;
  private readonly fill: RatioSums | undefined;

  constructor(max: number, recorders: Recorders, window: MeasurementWindow) {
    super();
    this.window = window;
    this.max = max;
    this.batchSize = recorders.plainRecorder("batchSize");
    this.leftBehind = recorders.plainRecorder("leftBehind");
    this.fill = recorders.plainRatio("fill");
  }

  override batchStarted(size: number): void {
    if (!this.window.isOpen) return;
    this.batchSize?.add(size, 1);
    this.fill?.add(size, this.max);
  }

  override ended({ waiting }: SlottedStationView): void {
    if (this.window.isOpen) this.leftBehind?.add(waiting, 1);
  }
}

/** Records the time averages of a batch server: `idleQueue` and `batchRate`. */
export class BatchTimeMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly idleQueue: Recorder | undefined;
  private readonly batchRate: RatioSums | undefined;

  constructor(recorders: Recorders, window: MeasurementWindow) {
    super();
    this.window = window;
    this.idleQueue = recorders.plainRecorder("idleQueue");
    this.batchRate = recorders.plainRatio("batchRate");
  }

  override held({ waiting, freeServers }: SlottedStationView, from: number, to: number): void {
    if (!this.window.isOpen) return;
    if (freeServers > 0) this.idleQueue?.add(waiting, to - from);
    this.batchRate?.add(0, to - from);
  }

  override batchStarted(): void {
    if (this.window.isOpen) this.batchRate?.add(1, 0);
  }
}

/**
 * Splits the wait at the first boundary at which a free server counts the customer. A server that is on and stays idle
 * has found fewer than its threshold waiting, so it has counted them all.
 */
export class WaitPartsMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly categories: CustomerCategories;
  private readonly queueingWaits: Recorder[][];
  private readonly postponingWaits: Recorder[][];
  private readonly waiting = new ArrivalOrderList();
  private readonly countedAt = new NumberColumn();

  constructor(
    quantities: readonly Quantity[],
    categories: CustomerCategories,
    recorders: Recorders,
    window: MeasurementWindow,
  ) {
    super();
    this.window = window;
    this.categories = categories;
    this.queueingWaits = categories.recordersOf("queueingWait", quantities, recorders);
    this.postponingWaits = categories.recordersOf("postponingWait", quantities, recorders);
  }

  override held({ freeServers, mode }: SlottedStationView, from: number): void {
    if (freeServers === 0 || mode !== "on") return;
    const { waiting, countedAt } = this;
    for (let customer = waiting.newest; customer !== NOBODY; customer = waiting.before(customer)) {
      if (countedAt.get(customer) < Infinity) return;
      countedAt.set(customer, from);
    }
  }

  override admitted(customer: number, classIndex: number): void {
    this.categories.assign(customer, classIndex);
    this.waiting.add(customer);
    this.countedAt.set(customer, Infinity);
  }

  override started(customer: number, arrival: number, now: number): void {
    this.waiting.remove(customer);
    if (!this.window.covers(arrival)) return;
    const counted = Math.min(now, this.countedAt.get(customer));
    const category = this.categories.of(customer);
    recordEach(this.queueingWaits[category], counted - arrival);
    recordEach(this.postponingWaits[category], now - counted);
  }
}
