/**
 * The general slot kernel, and the order of events within a slot.
 *
 * Slots are numbered from 1, and boundary k is the end of slot k. At each boundary, in this order:
 *
 * 1. `held`: the observers are shown the state that held during the slot.
 * 2. `admitted`: the arrivals of the slot join the queue. Only the places that were free when the slot began are open
 *    to them.
 * 3. `ended`: the services that are complete end, and their customers leave.
 * 4. `started`: the start rule switches the servers on or off, and each free server decides whether to start.
 *
 * A service takes at least one slot, so nobody is served in the slot of arrival. The names are those of the calls that
 * a `SlottedObserver` receives.
 */

import type { SlotCountControl } from "../controls/slotted.js";
import type { Kernel } from "../kernel.js";
import type { CongestedStart } from "../tallies.js";
import type { MeasurementWindow } from "../window.js";
import { type ClassSequence, OneClass, type SlotSource } from "./arrivals/source.js";
import type { SlottedObserver } from "./observer.js";
import type { SlottedStartRule } from "./rules/rule.js";
import type { SlottedStation } from "./station.js";

export interface SlotKernelParts {
  readonly arrivals: SlotSource;
  readonly classSequence: ClassSequence;
  readonly station: SlottedStation;
  readonly rule: SlottedStartRule;
  readonly window: MeasurementWindow;
  /** Passes each call on to all the `observers`. */
  readonly composite: SlottedObserver;
  readonly observers: readonly SlottedObserver[];
  readonly control?: SlotCountControl;
}

/** The slot loop. It jumps from one boundary at which something can happen to the next. */
export class SlotKernel implements Kernel {
  customers = 0;
  readonly station: SlottedStation;
  private readonly arrivals: SlotSource;
  private readonly classSequence: ClassSequence;
  private readonly rule: SlottedStartRule;
  private readonly window: MeasurementWindow;
  private readonly composite: SlottedObserver;
  private readonly observers: readonly SlottedObserver[];
  private readonly control: SlotCountControl | undefined;
  /** The observers have been told the station's state up to this boundary. */
  private reported = 0;

  constructor(parts: SlotKernelParts) {
    this.station = parts.station;
    this.arrivals = parts.arrivals;
    this.classSequence = parts.classSequence;
    this.rule = parts.rule;
    this.window = parts.window;
    this.composite = parts.composite;
    this.observers = parts.observers;
    this.control = parts.control;
  }

  get present(): number {
    return this.station.present;
  }

  get upcoming(): number {
    return Math.min(this.arrivals.next, this.station.servers.nextEnd, this.rule.nextDecision);
  }

  get unfinished(): number {
    return this.observers.reduce((sum, { unfinished }) => sum + unfinished, 0);
  }

  get effort(): number {
    return Math.max(this.customers, this.arrivals.steps, this.rule.steps, this.station.progress.steps);
  }

  advance(until: number): void {
    const { arrivals, classSequence, station, rule, composite, control } = this;
    const { servers } = station;
    for (;;) {
      let now = arrivals.next;
      if (servers.nextEnd < now) now = servers.nextEnd;
      if (rule.nextDecision < now) now = rule.nextDecision;
      if (now > until) return;
      composite.held(station, this.reported, now);
      this.reported = now;
      if (arrivals.next === now) {
        this.customers += arrivals.count;
        station.receive(now, arrivals.count, classSequence);
        if (control !== undefined) control.reach(now, this.customers, station.present);
        arrivals.advance();
      }
      while (servers.nextEnd === now) station.release();
      rule.decide(now, station);
    }
  }

  /** Called at boundary 0, for a path that does not start empty. */
  startedWith(start: CongestedStart | undefined): this {
    for (let admitted = 0; start && admitted < start.present; admitted += start.group) {
      this.customers += start.group;
      this.station.receive(0, start.group, new OneClass());
      this.rule.decide(0, this.station);
    }
    return this;
  }

  startMeasuring(now: number): void {
    this.report(now);
    this.window.open(now);
  }

  stopMeasuring(now: number): void {
    this.report(now);
    this.window.close(now);
  }

  /** Called after measuring has stopped. Shows the observers the empty system, which ends the last cycle. */
  endReplay(): void {
    this.report(this.reported + 1);
  }

  private report(now: number): void {
    if (now > this.reported) this.composite.held(this.station, this.reported, now);
    this.reported = now;
    this.control?.reach(now, this.customers, this.present);
  }
}
