import type { CustomerEpochs } from "../../fast-path/epochs.js";
import { OccupancyTimes } from "../../fast-path/occupancy.js";
import { receiveBlock } from "../../fast-path/slot-arrivals.js";
import type { Kernel } from "../../kernel.js";
import type { BlockRecorder, Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import type { SlotSource } from "../arrivals/source.js";
import type { SlottedObserver } from "../observer.js";
import type { LindleyScheduler } from "./lindley.js";
import type { ServiceOrder } from "./order.js";

export interface SlottedFastParts {
  readonly arrivals: SlotSource;
  readonly epochs: CustomerEpochs;
  readonly scheduler: LindleyScheduler;
  readonly order: ServiceOrder;
  readonly recorders: Recorders;
  readonly window: MeasurementWindow;
  readonly observers: readonly SlottedObserver[];
}

/**
 * The fast path for one server with unlimited capacity. There the arrivals do not depend on the services, and the start
 * times of the services do not depend on the order of the queue. So a block of customers goes through each stage in a
 * tight loop of its own. Given the same streams, it gives the same tallies as `SlotKernel`.
 */
export class SlottedFastKernel implements Kernel {
  private readonly parts: SlottedFastParts;
  private readonly occupancy = new OccupancyTimes(true);
  private readonly system: Recorder | undefined;
  private readonly wait: BlockRecorder | undefined;
  private readonly delay: BlockRecorder | undefined;
  /**
   * Because the stages are called from a list, V8 compiles each apart and has the budget to inline what its loop calls.
   */
  private readonly stages = [this.receive, this.scheduleServices, this.assign, this.record, this.pass];
  private until = 0;
  /** The first entry scheduled in this block, and the arrival times of the customers who start from that entry on. */
  private first = 0;
  private served: Float64Array = new Float64Array(0);
  private measuredWaiting = 0;
  private atOpening = { customers: 0, departed: 0, occupied: 0 };

  constructor(parts: SlottedFastParts) {
    this.parts = parts;
    this.system = parts.recorders.plainRecorder("system");
    this.wait = parts.recorders.plainRecorder("wait");
    this.delay = parts.recorders.plainRecorder("delay");
  }

  get present(): number {
    return this.parts.epochs.present;
  }

  get upcoming(): number {
    return Math.min(this.parts.arrivals.next, this.parts.scheduler.nextDecision);
  }

  get unfinished(): number {
    return this.parts.observers.reduce((sum, { unfinished }) => sum + unfinished, this.measuredWaiting);
  }

  get customers(): number {
    return this.parts.epochs.dropped + this.parts.epochs.arrived;
  }

  get effort(): number {
    const { arrivals, scheduler } = this.parts;
    return Math.max(this.customers, arrivals.steps, scheduler.rule.steps, scheduler.progress.steps);
  }

  advance(until: number): void {
    this.until = until;
    do for (const stage of this.stages) stage.call(this);
    while (this.parts.arrivals.next <= until);
  }

  startMeasuring(now: number): void {
    const { scheduler, window } = this.parts;
    window.open(now);
    const { customers, present } = this;
    scheduler.control?.reach(now, customers, present);
    this.atOpening = { customers, departed: customers - present, occupied: scheduler.occupiedUntil(now) };
  }

  stopMeasuring(now: number): void {
    const { scheduler, window, recorders } = this.parts;
    window.close(now);
    scheduler.control?.reach(now, this.customers, this.present);
    for (const [present, slots] of this.occupancy.times()) this.system?.add(present, slots);
    const { customers, departed, occupied } = this.atOpening;
    recorders.plainRatio("throughput")?.add(this.customers - this.present - departed, now - window.from);
    recorders.plainRatio("utilisation")?.add(scheduler.occupiedUntil(now) - occupied, now - window.from);
    recorders.plainRatio("loss")?.add(0, this.customers - customers);
  }

  /** The arrivals are known up to this slot. */
  private get known(): number {
    return Math.min(this.until, this.parts.arrivals.next - 1);
  }

  private receive(): void {
    const { arrivals, epochs, order, window } = this.parts;
    const { arrived } = epochs;
    receiveBlock(epochs, arrivals, this.until, order.needsArrivals ? order : undefined);
    if (window.isOpen) this.measuredWaiting += epochs.arrived - arrived;
  }

  private scheduleServices(): void {
    this.first = this.parts.epochs.scheduled;
    this.parts.scheduler.extend(this.known);
  }

  private assign(): void {
    this.served = this.parts.order.assign(this.parts.epochs, this.first);
  }

  private record(): void {
    const { epochs, window } = this.parts;
    const { first, served } = this;
    for (const [begin, end] of window.stretchesOf(served)) {
      const measured = served.subarray(begin, end);
      this.wait?.addSpans(measured, epochs.starts.subarray(first + begin, first + end));
      this.delay?.addSpans(measured, epochs.departures.subarray(first + begin, first + end));
      this.measuredWaiting -= end - begin;
    }
  }

  private pass(): void {
    const { epochs, window } = this.parts;
    if (window.isOpen && this.system) this.occupancy.sweep(epochs, this.known);
    epochs.advanceTo(this.known);
  }
}
