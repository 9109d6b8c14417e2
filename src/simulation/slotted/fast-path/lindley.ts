import type { CyclePhase } from "../../../scenario/measures/measure.js";
import type { Epochs } from "../../fast-path/epochs.js";
import type { Variates } from "../../random/variates.js";
import type { ServerMode } from "../../server-mode.js";
import type { SlottedObserver } from "../observer.js";
import type { SlottedStartRule } from "../rules/rule.js";
import type { ServiceProgress } from "../service-progress.js";
import type { DrawnTimes } from "../service-times.js";
import type { SlottedStationControl } from "../station-view.js";

export interface SchedulerParts {
  readonly epochs: Epochs;
  readonly rule: SlottedStartRule;
  readonly times: DrawnTimes;
  readonly progress: ServiceProgress;
  /** Absent if neither the rule nor a meter cares about the moments at which the server falls idle. */
  readonly observer: SlottedObserver | undefined;
}

/**
 * Fills in the starts and departures of the ledger. While the server is busy nothing can be decided, so the start rule
 * and the watcher hear nothing then: to them a run of services without a break is one long service.
 */
export class LindleyScheduler implements SlottedStationControl {
  /** As they were when the server was last free. */
  waiting = 0;
  serving = 0;
  freeServers = 1;
  mode: ServerMode = "on";
  readonly rule: SlottedStartRule;
  readonly progress: ServiceProgress;
  private readonly epochs: Epochs;
  private readonly times: DrawnTimes;
  private readonly observer: SlottedObserver | undefined;
  /** The end of the latest service, and the slots that all services so far take. */
  private freeAt = 0;
  private busySlots = 0;
  /** The customers that had come by the latest decision, dropped entries included. */
  private seen = 0;
  private reported = 0;
  private until = 0;

  constructor(parts: SchedulerParts) {
    this.rule = parts.rule;
    this.progress = parts.progress;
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

  /** The ledger must hold every arrival up to `until`, and no later one. */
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

  /** Goes on to the customers who follow without a break, or to all who are known if nobody minds the breaks. */
  startOne(now: number): void {
    const work = this.times.ofSize(1);
    for (let start = now; start <= this.until; start = this.lindleyRecursion(start, work)) work.ready();
    this.occupy(1);
  }

  startBatch(now: number, size: number): void {
    const { epochs } = this;
    const { starts, departures } = epochs;
    const end = this.progress.endOf(now, this.times.ofSize(size).next());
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

  /** Lindley's recursion, as far as the drawn times last. Gives the next start, or Infinity at a break that is minded. */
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
    work.left = left;
    epochs.scheduled = entry;
    this.freeAt = end;
    this.busySlots += busySlots;
    return start;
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
