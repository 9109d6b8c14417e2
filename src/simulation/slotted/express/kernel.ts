import type { Kernel } from "../../kernel.js";
import type { Ledger } from "../../ledger.js";
import { Occupancy } from "../../occupancy.js";
import type { BlockRecorder, Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { Window } from "../../window.js";
import type { SlotSource } from "../arrivals/source.js";
import type { Watcher } from "../watcher.js";
import type { ServiceOrder } from "./order.js";
import { receiveBlock } from "./receive.js";
import type { Schedule } from "./schedule.js";

export interface ExpressParts {
  readonly arrivals: SlotSource;
  readonly ledger: Ledger;
  readonly schedule: Schedule;
  readonly order: ServiceOrder;
  readonly recorders: Recorders;
  readonly window: Window;
  readonly watchers: readonly Watcher[];
}

/**
 * The tuned path for one server with unlimited room. There the arrivals do not depend on the services, nor the times
 * of the services on their order, so a block of customers goes through each stage in a tight loop of its own. Given the
 * same streams it gives the same tallies as `SlotKernel`, in less time.
 */
export class ExpressKernel implements Kernel {
  private readonly parts: ExpressParts;
  private readonly occupancy = new Occupancy(true);
  private readonly system: Recorder | undefined;
  private readonly wait: BlockRecorder | undefined;
  private readonly delay: BlockRecorder | undefined;
  /** Called from a list, each is compiled apart, and V8 has the budget to inline what its loop calls. */
  private readonly stages = [this.receive, this.schedule, this.assign, this.record, this.pass];
  private until = 0;
  /** The first entry that the block has scheduled, and when the customers came who start from there on. */
  private first = 0;
  private served: Float64Array = new Float64Array(0);
  private measuredWaiting = 0;
  private atOpening = { customers: 0, departed: 0, occupied: 0 };

  constructor(parts: ExpressParts) {
    this.parts = parts;
    this.system = parts.recorders.plainRecorder("system");
    this.wait = parts.recorders.plainRecorder("wait");
    this.delay = parts.recorders.plainRecorder("delay");
  }

  get present(): number {
    return this.parts.ledger.present;
  }

  get upcoming(): number {
    return Math.min(this.parts.arrivals.next, this.parts.schedule.nextDecision);
  }

  get unfinished(): number {
    return this.parts.watchers.reduce((sum, { unfinished }) => sum + unfinished, this.measuredWaiting);
  }

  get customers(): number {
    return this.parts.ledger.dropped + this.parts.ledger.arrived;
  }

  get effort(): number {
    const { arrivals, schedule } = this.parts;
    return Math.max(this.customers, arrivals.steps, schedule.rule.steps, schedule.pace.steps);
  }

  advance(until: number): void {
    this.until = until;
    do for (const stage of this.stages) stage.call(this);
    while (this.parts.arrivals.next <= until);
  }

  startMeasuring(now: number): void {
    const { schedule, window } = this.parts;
    window.open(now);
    const { customers, present } = this;
    this.atOpening = { customers, departed: customers - present, occupied: schedule.occupiedUntil(now) };
  }

  stopMeasuring(now: number): void {
    const { schedule, window, recorders } = this.parts;
    window.close(now);
    for (const [present, slots] of this.occupancy.times()) this.system?.add(present, slots);
    const { customers, departed, occupied } = this.atOpening;
    recorders.plainRatio("throughput")?.add(this.customers - this.present - departed, now - window.from);
    recorders.plainRatio("utilisation")?.add(schedule.occupiedUntil(now) - occupied, now - window.from);
    recorders.plainRatio("loss")?.add(0, this.customers - customers);
  }

  /** The arrivals are known up to this slot. */
  private get known(): number {
    return Math.min(this.until, this.parts.arrivals.next - 1);
  }

  private receive(): void {
    const { arrivals, ledger, order, window } = this.parts;
    const { arrived } = ledger;
    receiveBlock(ledger, arrivals, this.until, order.meetsArrivals ? order : undefined);
    if (window.isOpen) this.measuredWaiting += ledger.arrived - arrived;
  }

  private schedule(): void {
    this.first = this.parts.ledger.scheduled;
    this.parts.schedule.extend(this.known);
  }

  private assign(): void {
    this.served = this.parts.order.assign(this.parts.ledger, this.first);
  }

  private record(): void {
    const { ledger, window } = this.parts;
    const { first, served } = this;
    for (const [begin, end] of window.stretchesOf(served)) {
      const measured = served.subarray(begin, end);
      this.wait?.addSpans(measured, ledger.starts.subarray(first + begin, first + end));
      this.delay?.addSpans(measured, ledger.departures.subarray(first + begin, first + end));
      this.measuredWaiting -= end - begin;
    }
  }

  private pass(): void {
    const { ledger, window } = this.parts;
    if (window.isOpen && this.system) this.occupancy.sweep(ledger, this.known);
    ledger.pass(this.known);
  }
}
