import type { BlockWriter } from "../../recorders/block-writer.js";
import { RatioSums, type Recorder } from "../../recorders/recorder.js";
import type { MeasurementWindow } from "../../window.js";
import type { ReplicationContext } from "../context.js";
import { type EventStationView, type Fate, isComplete } from "../station-view.js";
import type { EventClock, OriginMove, TimeHolder } from "../time/clock.js";

/** The sums of the measures that nearly every run reports. They last for all the paths of a replication. */
export class DefaultSums {
  readonly system: Recorder | undefined;
  readonly wait: BlockWriter | undefined;
  readonly delay: BlockWriter | undefined;
  readonly throughput: RatioSums;
  readonly utilisation: RatioSums;
  readonly blocked: RatioSums | undefined;
  readonly loss: RatioSums;
  readonly abandonment: RatioSums;
  readonly ticks: number;

  constructor({ tickRecorders, ticks }: ReplicationContext) {
    this.system = tickRecorders.recorder("system");
    this.wait = tickRecorders.writer("wait");
    this.delay = tickRecorders.writer("delay");
    this.throughput = tickRecorders.ratio("throughput") ?? new RatioSums();
    this.utilisation = tickRecorders.ratio("utilisation") ?? new RatioSums();
    this.blocked = tickRecorders.ratio("blocked");
    this.loss = tickRecorders.ratio("loss") ?? new RatioSums();
    this.abandonment = tickRecorders.ratio("abandonment") ?? new RatioSums();
    this.ticks = ticks;
  }
}

/** Records those measures for all replicas of a station. They call it directly, so that it is inlined. */
export class EventDefaultMeter implements TimeHolder {
  /** Over all replicas: the customers, the occupied servers, and the blocked ones. Change them only after `catchUp`. */
  present = 0;
  busy = 0;
  blocked = 0;
  /** The servers of all replicas. Change it only after `flush`. */
  servers: number;
  private readonly sums: DefaultSums;
  private readonly system: Recorder | undefined;
  private readonly clock: EventClock;
  private readonly window: MeasurementWindow;
  private recordedTo: number;
  private flushedAt: number;
  /** The time of the occupied servers since then. */
  private busyTime = 0;

  constructor(sums: DefaultSums, servers: number, clock: EventClock, window: MeasurementWindow) {
    this.sums = sums;
    this.servers = servers;
    this.clock = clock;
    this.window = window;
    this.system = sums.system;
    this.recordedTo = clock.now;
    this.flushedAt = clock.now;
  }

  /** Records the counts for the time since they last changed. */
  catchUp(): void {
    const { now } = this.clock;
    const duration = now - this.recordedTo;
    this.recordedTo = now;
    if (this.window.isOpen === false) return;
    this.system?.add(this.present, duration);
    this.busyTime += this.busy * duration;
    if (this.blocked > 0) this.sums.blocked?.add(this.blocked * duration, 0);
  }

  /** Takes the state as it is now for one observation. */
  observe(): void {
    this.system?.add(this.present, 1);
  }

  flush(): void {
    this.catchUp();
    const { sums } = this;
    const elapsed = this.window.isOpen ? this.clock.now - this.flushedAt : 0;
    sums.throughput.denominator += elapsed / sums.ticks;
    sums.utilisation.add(this.busyTime, this.servers * elapsed);
    sums.blocked?.add(0, this.servers * elapsed);
    this.flushedAt = this.clock.now;
    this.busyTime = 0;
  }

  served(station: EventStationView, customer: number): void {
    const { sums } = this;
    const { customers } = station;
    if (this.window.isOpen === true) sums.throughput.numerator++;
    if (customers.measured[customer] === 0) return;
    sums.loss.denominator++;
    sums.abandonment.denominator++;
    const wait = customers.wait[customer];
    sums.wait?.add(wait);
    // This repeats `delayOf` for the usual case, since V8 would box the result of the call.
    sums.delay?.add(station.servesAtOnePace === true ? wait + customers.work[customer] : station.delayOf(customer));
  }

  /** A customer has left with any other fate. */
  failed(station: EventStationView, customer: number, fate: Fate): void {
    const { sums } = this;
    const { measured, wait } = station.customers;
    if (measured[customer] === 0) return;
    sums.loss.add(+(fate === "refused" || fate === "collided"), 1);
    sums.abandonment.add(+(fate === "abandoned"), 1);
    if (wait[customer] >= 0 && fate !== "refused") sums.wait?.add(wait[customer]);
    if (isComplete(fate)) sums.delay?.add(station.delayOf(customer));
  }

  originMoved(move: OriginMove): void {
    this.recordedTo = move.of(this.recordedTo);
    this.flushedAt = move.of(this.flushedAt);
  }
}
