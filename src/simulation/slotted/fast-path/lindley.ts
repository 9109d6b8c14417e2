import type { CyclePhase } from "../../../scenario/measures/measure.js";
import type { SlotBacklogControls } from "../../controls/slot-backlog.js";
import type { SlotCountControl } from "../../controls/slotted.js";
import type { CustomerEpochs } from "../../fast-path/epochs.js";
import type { Variates } from "../../random/variates.js";
import type { ServerMode } from "../../server-mode.js";
import type { SlottedObserver } from "../observer.js";
import type { SlottedStartRule } from "../rules/rule.js";
import type { ServiceProgress } from "../service-progress.js";
import type { DrawnTimes } from "../service-times.js";
import type { SlottedStationControl } from "../station-view.js";

export interface SchedulerParts {
  readonly epochs: CustomerEpochs;
  readonly rule: SlottedStartRule;
  readonly times: DrawnTimes;
  readonly control: SlotCountControl | undefined;
  /** Where it applies, it takes the place of `control` and of the control of `times`, at a third of the cost. */
  readonly backlog: SlotBacklogControls | undefined;
  readonly progress: ServiceProgress;
  /** Absent if neither the start rule nor a meter needs the moments at which the server falls idle. */
  readonly observer: SlottedObserver | undefined;
}

/**
 * Fills in the start and departure epochs of a single server, by Lindley's recursion. Nothing can be decided while the
 * server is busy, so the start rule and the observer are not called then: to them a busy period is one long service.
 */
export class LindleyScheduler implements SlottedStationControl {
  /** The counts as they were when the server was last free. */
  waiting = 0;
  serving = 0;
  freeServers = 1;
  mode: ServerMode = "on";
  readonly rule: SlottedStartRule;
  readonly progress: ServiceProgress;
  readonly control: SlotCountControl | undefined;
  private readonly backlog: SlotBacklogControls | undefined;
  private readonly epochs: CustomerEpochs;
  private readonly times: DrawnTimes;
  private readonly observer: SlottedObserver | undefined;
  /** The end of the latest service, and the total length of all services so far. */
  private freeAt = 0;
  private busySlots = 0;
  /** The number of arrivals by the latest decision, including entries dropped from the epochs. */
  private seen = 0;
  private reported = 0;
  private until = 0;

  constructor(parts: SchedulerParts) {
    this.rule = parts.rule;
    this.progress = parts.progress;
    this.control = parts.control;
    this.backlog = parts.backlog;
    this.epochs = parts.epochs;
    this.times = parts.times;
    this.observer = parts.observer;
  }

  get present(): number {
    return this.waiting + this.serving;
  }

  get phase(): CyclePhase {
    if (this.serving > 0) return "busy";
    return this.waiting > 0 ? "accumulating" : "empty";
  }

  get nextDecision(): number {
    if (this.freeServers === 0) return this.freeAt;
    return Math.min(this.epochs.arrivals[this.seen - this.epochs.dropped], this.rule.nextDecision);
  }

  /** The slots in which the server has been occupied, once everything up to `now` is scheduled. */
  occupiedUntil(now: number): number {
    return this.busySlots - Math.max(0, this.freeAt - now);
  }

  /** Schedules the services that start by `until`. The epochs must hold every arrival up to then, and no later one. */
  extend(until: number): void {
    const { epochs } = this;
    this.until = until;
    for (let now = this.nextDecision; now <= until; now = this.nextDecision) {
      this.report(now);
      let seen = Math.max(epochs.scheduled, this.seen - epochs.dropped) | 0;
      while (epochs.arrivals[seen] <= now) seen++;
      this.seen = seen + epochs.dropped;
      this.waiting = seen - epochs.scheduled;
      if (this.freeServers === 0) this.release();
      this.rule.decide(now, this);
    }
    this.report(until);
  }

  private report(now: number): void {
    if (now > this.reported) this.observer?.held(this, this.reported, now);
    this.reported = now;
  }

  /** Also serves the rest of the busy period or, if there is no observer, all customers who start by `until`. */
  startOne(now: number): void {
    const work = this.times.ofSize(1);
    for (let start = now; start <= this.until; start = this.lindleyRecursion(start, work)) work.ready();
    this.occupy(1);
  }

  startBatch(now: number, size: number): void {
    const { epochs } = this;
    const { starts, departures } = epochs;
    this.control?.reach(now, this.seen, this.waiting);
    const end = this.progress.endOf(now, this.times.draw(size, this.waiting));
    for (let entry = epochs.scheduled; entry < epochs.scheduled + size; entry++) {
      starts[entry] = now;
      departures[entry] = end;
    }
    epochs.scheduled += size;
    this.freeAt = end;
    this.busySlots += end - now;
    this.occupy(size);
    this.observer?.batchStarted(size, now, end);
  }

  /**
   * Lindley's recursion (1952), for as long as the block of drawn service times lasts. Returns the next start, or
   * Infinity if the server falls idle and an observer has to be told.
   */
  private lindleyRecursion(first: number, work: Variates): number {
    const { epochs, progress, until } = this;
    const { arrivals, starts, departures } = epochs;
    const { block } = work;
    const stopsWhenIdle = this.observer !== undefined;
    let { left } = work;
    let entry = epochs.scheduled;
    let busySlots = 0;
    let start = first;
    let end = first;
    while (left > 0 && start <= until) {
      end = progress.endOf(start, block[--left]);
      busySlots += end - start;
      starts[entry] = start;
      departures[entry] = end;
      start = arrivals[++entry];
      if (start <= end) start = end;
      else if (stopsWhenIdle) start = Infinity;
    }
    this.backlog?.add(epochs, entry, work, busySlots);
    if (this.control !== undefined || this.times.control !== undefined) this.addToControls(entry, work);
    work.left = left;
    epochs.scheduled = entry;
    this.freeAt = end;
    this.busySlots += busySlots;
    return start;
  }

  /** For the services that the recursion has just started, up to the entry `end`, from the draws still `left` in `work`. */
  private addToControls(end: number, { block, left }: Variates): void {
    const { epochs, control: ofArrivals } = this;
    const { arrivals, starts, scheduled: first, dropped } = epochs;
    const { control: ofService } = this.times;
    const moments = this.times.momentsOf(1);
    let arrived = Math.max(first, this.seen - dropped) | 0;
    arrivals[epochs.arrived + 1] = Infinity;
    arrivals[epochs.arrived + 2] = Infinity;
    for (let entry = first; entry < end; entry++) {
      const start = starts[entry];
      // Few arrive during most services, and looking at three in any case avoids a branch that cannot be predicted.
      for (let more = 3; more === 3; arrived += more)
        more = +(arrivals[arrived] <= start) + +(arrivals[arrived + 1] <= start) + +(arrivals[arrived + 2] <= start);
      if (ofArrivals !== undefined) ofArrivals.reach(start, dropped + arrived, arrived - entry);
      if (ofService !== undefined) ofService.addDraw(arrived - entry, block[left - 1 - entry + first], moments);
    }
    this.seen = dropped + arrived;
  }

  private occupy(customers: number): void {
    this.waiting -= customers;
    this.serving = customers;
    this.freeServers = 0;
  }

  private release(): void {
    const customers = this.serving;
    this.serving = 0;
    this.freeServers = 1;
    this.observer?.ended(this, customers);
  }
}
