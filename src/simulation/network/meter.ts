import { classCount } from "../../scenario/model/classes.js";
import type { Population } from "../event/arrivals/state-dependent-poisson.js";
import type { KernelContext } from "../event/context.js";
import type { EventList } from "../event/event-list.js";
import type { EventStationParts } from "../event/station-parts.js";
import type { OriginMove, TimeHolder } from "../event/time/clock.js";
import { ClockColumn } from "../event/time/column.js";
import type { ClassSums } from "../event/time/tick-recorders.js";
import { REAL_ZERO } from "../real-zero.js";
import { RatioSums, type Recorder } from "../recorders/recorder.js";
import { NO_VALUE, type Sequences } from "../recorders/sequences.js";
import { ArrivalIntervals } from "../schedule/arrival-intervals.js";
import type { MeasurementWindow } from "../window.js";
import { OUTCOME } from "./frames.js";

/** The shares of customers who fail: by the outcome of their path, and in place of success, for any cause. */
const SHARES = ["failure", "loss", "abandonment", "timeouts"];

/** Records the measures of a network from end to end. */
export class EndToEndMeter implements TimeHolder, Population {
  /** The customers who have arrived, and are neither done nor failed. */
  present = 0;
  /** Arrival rates that depend on the state see the whole network as one service. */
  readonly waiting = 0;
  readonly events: EventList;
  /** The measured arrivals and the time measured, since the last flush. */
  arrivals = 0;
  elapsed = REAL_ZERO;
  private readonly window: MeasurementWindow;
  private readonly ticks: number;
  private readonly born = new ClockColumn();
  private readonly system: Recorder | undefined;
  private readonly delay: Recorder | undefined;
  private readonly delays: Sequences | undefined;
  private readonly throughput: RatioSums;
  private readonly shares: readonly (RatioSums | undefined)[];
  private readonly byClass: ClassMeter | undefined;
  private readonly intervals: ArrivalIntervals | undefined;
  private recordedTo: number;

  constructor(
    context: KernelContext,
    { events, window, customers }: Pick<EventStationParts, "events" | "window" | "customers">,
  ) {
    const { tickRecorders, recorders, model } = context;
    this.intervals = model.schedule && new ArrivalIntervals(recorders, customers, "interval of arrival");
    this.events = events;
    this.window = window;
    this.ticks = context.ticks;
    this.system = tickRecorders.recorder("system");
    this.delay = tickRecorders.recorder("delay");
    this.delays = recorders.newSequences("delay");
    this.throughput = tickRecorders.ratio("throughput") ?? new RatioSums();
    this.shares = SHARES.map((name) => tickRecorders.ratio(name));
    const asked = [...recorders.quantities("system", "delay"), ...recorders.scalars("throughput", ...SHARES)];
    this.byClass = asked.some((one) => one.class !== undefined) ? new ClassMeter(context, events, window) : undefined;
    this.recordedTo = events.clock.now;
  }

  get serving(): number {
    return this.present;
  }

  get now(): number {
    return this.events.clock.now;
  }

  arrived(frame: number, classIndex: number, isMeasured: boolean): void {
    this.catchUp();
    this.present++;
    this.born.set(frame, this.now);
    this.intervals?.arrived(undefined, frame);
    if (isMeasured) this.arrivals++;
    this.byClass?.change(classIndex, 1);
    this.delays?.arrived(frame, classIndex, isMeasured);
  }

  ended(frame: number, classIndex: number, isMeasured: boolean, outcome: number): void {
    this.catchUp();
    this.present--;
    this.intervals?.left(undefined, frame);
    const delay = this.now - this.born.get(frame);
    if (outcome === OUTCOME.success) {
      if (this.window.isOpen === true) this.throughput.numerator++;
      if (isMeasured) this.delay?.add(delay, 1);
    } else if (isMeasured) {
      this.shares[0]?.add(1, 0);
      this.shares[outcome]?.add(1, 0);
    }
    this.byClass?.ended(classIndex, isMeasured, outcome, delay);
    this.delays?.ended(frame, outcome === OUTCOME.success ? delay : NO_VALUE);
  }

  /** Gives the measured arrivals and the time measured since the last flush. */
  flush(): { arrivals: number; time: number } {
    this.catchUp();
    this.intervals?.flush();
    const { arrivals } = this;
    const time = this.elapsed / this.ticks;
    this.throughput.denominator += time;
    for (const share of this.shares) share?.add(0, arrivals);
    this.byClass?.flush();
    this.arrivals = 0;
    this.elapsed = 0;
    return { arrivals, time };
  }

  originMoved(move: OriginMove): void {
    this.recordedTo = move.of(this.recordedTo);
    this.born.originMoved(move);
    this.byClass?.recordedTo.originMoved(move);
  }

  private catchUp(): void {
    const { now } = this;
    const duration = now - this.recordedTo;
    this.recordedTo = now;
    if (duration === 0 || this.window.isOpen === false) return;
    this.elapsed += duration;
    this.system?.add(this.present, duration);
  }
}

/** The same measures for each class in which customers arrive. */
class ClassMeter {
  readonly recordedTo = new ClockColumn();
  private readonly events: EventList;
  private readonly window: MeasurementWindow;
  private readonly ticks: number;
  private readonly present: Int32Array;
  private readonly system: ClassSums | undefined;
  private readonly delay: ClassSums | undefined;
  private readonly throughput: ClassSums | undefined;
  private readonly shares: readonly (ClassSums | undefined)[];

  constructor({ model, tickRecorders, ticks }: KernelContext, events: EventList, window: MeasurementWindow) {
    this.events = events;
    this.window = window;
    this.ticks = ticks;
    this.present = new Int32Array(classCount(model));
    [this.system, this.delay, this.throughput, ...this.shares] = ["system", "delay", "throughput", ...SHARES].map(
      (name) => tickRecorders.byClass(name, false),
    );
    for (let index = 0; index < this.present.length; index++) this.recordedTo.set(index, events.clock.now);
  }

  change(classIndex: number, by: number): void {
    const { now } = this.events.clock;
    const duration = now - this.recordedTo.get(classIndex);
    this.recordedTo.set(classIndex, now);
    if (duration !== 0 && this.window.isOpen) {
      this.system?.add(classIndex, this.present[classIndex], duration);
      this.throughput?.add(classIndex, 0, duration / this.ticks);
    }
    this.present[classIndex] += by;
  }

  ended(classIndex: number, isMeasured: boolean, outcome: number, delay: number): void {
    const succeeded = outcome === OUTCOME.success;
    this.change(classIndex, -1);
    if (succeeded && this.window.isOpen) this.throughput?.add(classIndex, 1, 0);
    if (!isMeasured) return;
    if (succeeded) this.delay?.add(classIndex, delay, 1);
    for (let cause = 0; cause < SHARES.length; cause++)
      this.shares[cause]?.add(classIndex, +(!succeeded && (cause === 0 || cause === outcome)), 1);
  }

  flush(): void {
    for (let index = 0; index < this.present.length; index++) this.change(index, 0);
  }
}
