import { Ring } from "../collections/ring.js";
import { checkNumberPresent } from "../memory-guard.js";
import type { Recorder } from "../recorders/recorder.js";
import type { Recorders } from "../recorders/recorders.js";
import type { Sequences } from "../recorders/sequences.js";
import type { VisitLog } from "../visit-log.js";
import type { MeasurementWindow } from "../window.js";
import type { ContentionChannel } from "./channel.js";

/** Follows the requests through the channel and records their times. They are numbered from 0 as they arrive. */
export class RequestTracker {
  readonly channel: ContentionChannel;
  /** The number of requests so far, which is also the number of the next one. */
  arrived = 0;
  /** Those with a lower number have made their first attempt. */
  sent = 0;
  succeeded = 0;
  /** Slots in which a request was sent. */
  usedSlots = 0;
  /** Measured requests that have not succeeded. */
  unfinished = 0;
  log: VisitLog | undefined = undefined;
  /** For each request from `oldest` on, the end of the slot in which it arrived. */
  private readonly arrivals = new Ring();
  private oldest = 0;
  private readonly window: MeasurementWindow;
  private readonly delay: Recorder | undefined;
  private readonly wait: Recorder | undefined;
  private readonly gateWait: Recorder | undefined;
  private readonly service: Recorder | undefined;
  private readonly waits: Sequences | undefined;
  private readonly delays: Sequences | undefined;

  constructor(channel: ContentionChannel, recorders: Recorders, window: MeasurementWindow) {
    this.channel = channel;
    this.window = window;
    this.delay = recorders.plainRecorder("delay");
    this.wait = recorders.plainRecorder("wait");
    this.gateWait = recorders.plainRecorder("gateWait");
    this.service = recorders.plainRecorder("service");
    this.waits = recorders.newSequences("wait");
    this.delays = recorders.newSequences("delay");
  }

  get atGate(): number {
    return this.arrived - this.sent;
  }

  admit(count: number, now: number): void {
    checkNumberPresent(this.arrivals.size + count);
    for (let i = 0; i < count; i++) this.arrivals.push(now);
    for (let request = this.arrived; this.log && request < this.arrived + count; request++)
      this.log.arrived(request | 0, request + 1, 0, now, request);
    for (let i = 0; (this.waits ?? this.delays) !== undefined && i < count; i++) {
      this.waits?.arrived((this.arrived + i) | 0, 0, this.window.isOpen);
      this.delays?.arrived((this.arrived + i) | 0, 0, this.window.isOpen);
    }
    this.arrived += count;
    if (this.window.isOpen) this.unfinished += count;
  }

  /** Adds all who have not been sent yet to the senders of this slot. */
  openGate(): void {
    const { senders } = this.channel;
    const end = (senders.size + this.atGate) | 0;
    senders.reserve(end);
    const { items } = senders;
    for (let i = senders.size, request = this.sent | 0; i < end; i++) items[i] = request++;
    senders.size = end;
    this.sent = this.arrived;
  }

  /**
   * Plays out `slot`, the `ordinal`-th of its tree, the root being the first. Those who arrived after the root joined
   * at the next of the tree's slots, which are `distance` apart. Gives the total `service` of those who succeed.
   */
  contend(slot: number, root: number, ordinal: number, distance: number, treeWait: number): number {
    const { channel } = this;
    if (channel.senders.size > 0) this.usedSlots++;
    channel.contend(ordinal === 1);
    const { items, size } = channel.successes;
    let services = 0;
    for (let i = 0; i < size; i++) {
      // The channel keeps only the low 32 bits of a number; the difference is right all the same.
      const arrival = this.arrivals.at((items[i] - this.oldest) | 0);
      const missed = arrival > root ? Math.ceil((arrival - root) / distance) : 0;
      services += ordinal - missed;
      const gateWait = root + missed * distance - arrival;
      this.log?.started(items[i], arrival + gateWait + treeWait);
      this.log?.ended(items[i], slot + 1, "served");
      this.waits?.ended(items[i], gateWait + treeWait);
      this.delays?.ended(items[i], slot + 1 - arrival);
      if (!this.window.covers(arrival)) continue;
      this.unfinished--;
      this.delay?.add(slot + 1 - arrival, 1);
      this.wait?.add(gateWait + treeWait, 1);
      this.gateWait?.add(gateWait, 1);
      this.service?.add(ordinal - missed, 1);
    }
    this.succeeded += size;
    return services;
  }

  /** Call once all requests below `request` have succeeded. */
  forgetBelow(request: number): void {
    this.arrivals.drop((request - this.oldest) | 0);
    this.oldest = request;
  }
}
