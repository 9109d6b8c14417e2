import { REAL_ZERO } from "../../real-zero.js";
import type { MeasurementWindow } from "../../window.js";
import { type EventStationView, type Fate, isComplete } from "../station-view.js";
import type { EventClock, OriginMove, TimeHolder } from "../time/clock.js";
import { BLOCK, type DefaultSums, FEW_PRESENT, FIRST_WAIT } from "./default-sums.js";

/** Fills the default sums for all replicas of a station. They call it directly, so that it is inlined. */
export class EventDefaultMeter implements TimeHolder {
  /** Over all replicas: the customers, the occupied servers, and the blocked ones. Change them only after `catchUp`. */
  present = 0;
  busy = 0;
  blocked = 0;
  /** The servers of all replicas. Change it only after `flush`. */
  servers: number;
  private readonly sums: DefaultSums;
  private readonly clock: EventClock;
  private readonly window: MeasurementWindow;
  private recordedTo: number;
  private flushedAt: number;
  /** Since then: the time of the occupied and of the blocked servers, and the customers who were served. */
  private busyTime = REAL_ZERO;
  private blockedTime = REAL_ZERO;
  private departures = 0;

  constructor(sums: DefaultSums, servers: number, clock: EventClock, window: MeasurementWindow) {
    this.sums = sums;
    this.servers = servers;
    this.clock = clock;
    this.window = window;
    this.recordedTo = clock.now;
    this.flushedAt = clock.now;
  }

  /** Records the counts for the time since they last changed. */
  catchUp(): void {
    const { now } = this.clock;
    const duration = now - this.recordedTo;
    this.recordedTo = now;
    if (this.window.isOpen === false) return;
    const { present } = this;
    if (present <= FEW_PRESENT) this.sums.times[present] += duration;
    else this.sums.system?.add(present, duration);
    this.busyTime += this.busy * duration;
    if (this.blocked > 0) this.blockedTime += this.blocked * duration;
  }

  /** Takes the state as it is now for one observation. */
  observe(): void {
    this.sums.system?.add(this.present, 1);
  }

  flush(): void {
    this.catchUp();
    const { sums } = this;
    const elapsed = this.window.isOpen ? this.clock.now - this.flushedAt : 0;
    sums.throughput?.add(this.departures, elapsed / sums.ticks);
    sums.utilisation?.add(this.busyTime, this.servers * elapsed);
    sums.blocked?.add(this.blockedTime, this.servers * elapsed);
    if (this.window.isOpen) sums.recordTimeWith();
    this.flushedAt = this.clock.now;
    this.busyTime = 0;
    this.blockedTime = 0;
    this.departures = 0;
  }

  served(station: EventStationView, customer: number): void {
    const { sums } = this;
    const { customers } = station;
    if (this.window.isOpen === true) this.departures++;
    if (customers.measured[customer] === 0) return;
    const { times } = sums;
    const place = (FIRST_WAIT + (sums.served << 1)) | 0;
    const wait = customers.wait[customer];
    times[place] = wait;
    // This repeats `delayOf` for the usual case, since V8 would box the result of the call.
    times[place | 1] = station.servesAtOnePace === true ? wait + customers.work[customer] : +station.delayOf(customer);
    if (++sums.served === BLOCK) sums.flush();
  }

  /** A customer has left with any other fate. */
  failed(station: EventStationView, customer: number, fate: Fate): void {
    const { sums } = this;
    const { measured, wait } = station.customers;
    if (measured[customer] === 0) return;
    sums.loss?.add(+(fate === "refused" || fate === "collided"), 1);
    sums.abandonment?.add(+(fate === "abandoned"), 1);
    if (wait[customer] >= 0 && fate !== "refused") sums.wait?.add(wait[customer], 1);
    if (isComplete(fate)) sums.delay?.add(station.delayOf(customer), 1);
  }

  originMoved(move: OriginMove): void {
    this.recordedTo = move.of(this.recordedTo);
    this.flushedAt = move.of(this.flushedAt);
  }
}
