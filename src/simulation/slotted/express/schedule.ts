import type { CyclePhase } from "../../../scenario/measures/measure.js";
import type { Ledger } from "../../ledger.js";
import type { Variates } from "../../random/variates.js";
import type { Pace } from "../pace.js";
import type { StartRule } from "../rules/rule.js";
import type { DrawnTimes } from "../service-times.js";
import type { Power, Startable } from "../state.js";
import type { Watcher } from "../watcher.js";

export interface ScheduleParts {
  readonly ledger: Ledger;
  readonly rule: StartRule;
  readonly times: DrawnTimes;
  readonly pace: Pace;
  /** Absent if neither the rule nor a meter cares about the moments at which the server falls idle. */
  readonly watcher: Watcher | undefined;
}

/**
 * Fills in the starts and departures of the ledger. While the server is busy nothing can be decided, so the start rule
 * and the watcher hear nothing then: to them a run of services without a break is one long service.
 */
export class Schedule implements Startable {
  /** As they were when the server was last free. */
  waiting = 0;
  serving = 0;
  freeServers = 1;
  power: Power = "on";
  readonly rule: StartRule;
  readonly pace: Pace;
  private readonly ledger: Ledger;
  private readonly times: DrawnTimes;
  private readonly watcher: Watcher | undefined;
  /** The end of the latest service, and the slots that all services so far take. */
  private freeAt = 0;
  private busySlots = 0;
  /** The customers that had come by the latest decision, dropped entries included. */
  private seen = 0;
  private reported = 0;
  private until = 0;

  constructor(parts: ScheduleParts) {
    this.rule = parts.rule;
    this.pace = parts.pace;
    this.ledger = parts.ledger;
    this.times = parts.times;
    this.watcher = parts.watcher;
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
    return Math.min(this.ledger.arrivals[this.seen - this.ledger.dropped], this.rule.wake);
  }

  /** The slots in which the server has been occupied, once everything up to `now` is scheduled. */
  occupiedUntil(now: number): number {
    return this.busySlots - Math.max(0, this.freeAt - now);
  }

  /** The ledger must hold every arrival up to `until`, and no later one. */
  extend(until: number): void {
    const { ledger } = this;
    this.until = until;
    for (let now = this.nextDecision; now <= until; now = this.nextDecision) {
      this.report(now);
      let seen = Math.max(ledger.scheduled, this.seen - ledger.dropped) | 0;
      while (ledger.arrivals[seen] <= now) seen++;
      this.seen = seen + ledger.dropped;
      this.waiting = seen - ledger.scheduled;
      if (this.freeServers === 0) this.release();
      this.rule.decide(now, this);
    }
    this.report(until);
  }

  private report(now: number): void {
    if (now > this.reported) this.watcher?.held(this, this.reported, now);
    this.reported = now;
  }

  /** Goes on to the customers who follow without a break, or to all who are known if nobody minds the breaks. */
  startOne(now: number): void {
    const work = this.times.ofSize(1);
    for (let start = now; start <= this.until; start = this.serveInTurn(start, work)) work.ready();
    this.occupy(1);
  }

  startBatch(now: number, size: number): void {
    const { ledger } = this;
    const { starts, departures } = ledger;
    const end = this.pace.endOf(now, this.times.ofSize(size).next());
    for (let entry = ledger.scheduled; entry < ledger.scheduled + size; entry++) {
      starts[entry] = now;
      departures[entry] = end;
    }
    ledger.scheduled += size;
    this.freeAt = end;
    this.busySlots += end - now;
    this.occupy(size);
    this.watcher?.batchStarted(size, now, end);
  }

  /** Lindley's recursion, as far as the drawn times last. Gives the next start, or Infinity at a break that is minded. */
  private serveInTurn(first: number, work: Variates): number {
    const { ledger, pace, until } = this;
    const { arrivals, starts, departures } = ledger;
    const { block } = work;
    const mindsBreaks = this.watcher !== undefined;
    let { left } = work;
    let entry = ledger.scheduled;
    let busySlots = 0;
    let start = first;
    let end = first;
    while (left > 0 && start <= until) {
      end = pace.endOf(start, block[--left]);
      busySlots += end - start;
      starts[entry] = start;
      departures[entry] = end;
      start = arrivals[++entry];
      if (start <= end) start = end;
      else if (mindsBreaks) start = Infinity;
    }
    work.left = left;
    ledger.scheduled = entry;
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
    this.watcher?.ended(this, customers);
  }
}
