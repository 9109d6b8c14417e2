import { common } from "../../scenario/model/classes.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import { largestBatch } from "../../scenario/model/servers.js";
import { NOBODY } from "../collections/arrival-order.js";
import type { ReplicationContext } from "../event/context.js";
import { EVENT_PRIORITY } from "../event/event-list.js";
import { EventObserver } from "../event/observer.js";
import { VirtualTimeServers } from "../event/servers/virtual-time.js";
import type { EventStationView } from "../event/station-view.js";
import type { TimeDraws } from "../event/time/draws.js";
import { baseSpeed, snapped } from "../event/timebase.js";
import { isMemoryless } from "./residual.js";
import type { ServiceLaws } from "./service-laws.js";

/**
 * The service times of an event model under splitting, in ticks. The kernel would draw them at admission, so that every
 * copy would share those of the waiting customers. Here they are drawn at the start of service, unless a workload limit
 * needs them earlier.
 */
export class EventServices extends EventObserver implements TimeDraws {
  /** The mean service time of a full batch. */
  readonly meanTime: number;
  /** Whether the duration of a service is drawn when it starts, and does not change afterwards. */
  readonly hasKnownDuration: boolean;
  readonly redraws: boolean;
  private readonly laws: ServiceLaws;
  private readonly scale: number;
  private readonly inBatches: boolean;
  private readonly early: boolean;
  private endsInAll = 0;

  constructor({ model, ticks }: ReplicationContext, laws: ServiceLaws) {
    super();
    const { queue, server } = model;
    const fullBatchTime = laws.ofSize(largestBatch(model));
    this.laws = laws;
    this.scale = ticks / baseSpeed(model);
    this.meanTime = fullBatchTime.law.mean * this.scale;
    this.inBatches = server.batch !== undefined;
    this.early = queue.workLimit !== undefined;
    this.hasKnownDuration = !this.early && !DISCIPLINES[queue.discipline].preempts && typeof server.speed === "number";
    const memoryless = isMemoryless(common(server.time)) && !this.early;
    this.redraws = fullBatchTime.needsRedrawing && !server.collisions && (this.hasKnownDuration || memoryless);
  }

  next(size: number): number {
    return this.inBatches || this.early ? this.draw(size) : 0;
  }

  /** The remaining work in service, in mean service times. A service whose end is not known counts as one. */
  remaining({ busy, now }: EventStationView): number {
    if (this.redraws || !this.hasKnownDuration || this.meanTime === 0) return busy;
    return (this.endsInAll - busy * now) / this.meanTime;
  }

  chanceBeyond(size: number, time: number): number {
    return this.laws.ofSize(size).chanceBeyond(time / this.scale);
  }

  redraw(station: EventStationView): void {
    const { servers, events, now } = station;
    if (servers instanceof VirtualTimeServers) {
      for (const first of servers.inService()) {
        servers.interrupt(first);
        servers.start(first, this.workBeyond(station, first, 0));
      }
      servers.afterEvent(station);
      return;
    }
    for (const { handle, priority, subject: first } of events.pending()) {
      if (priority !== EVENT_PRIORITY.serviceEnd) continue;
      const start = station.customers.since.get(first) + station.customers.wait[first];
      events.reschedule(handle, Math.max(now, start + this.workBeyond(station, first, now - start)));
    }
  }

  override started({ customers }: EventStationView, customer: number): void {
    if (!this.inBatches && !this.early) customers.setWork(customer, this.draw(1));
  }

  override serviceBegan({ now, busy, customers }: EventStationView, first: number): void {
    // Rounding must not pile up from one busy period to the next.
    this.endsInAll = (busy > 1 ? this.endsInAll : 0) + now + customers.work[first];
  }

  override serviceEnded({ now }: EventStationView): void {
    this.endsInAll -= now;
  }

  /** Draws the whole work of a service, given that it is more than `done`. */
  private workBeyond({ customers }: EventStationView, first: number, done: number): number {
    let size = 1;
    if (this.inBatches)
      for (let member = customers.next[first]; member !== NOBODY; member = customers.next[member]) size++;
    return snapped(this.laws.ofSize(size).beyond(snapped(done / this.scale)) * this.scale);
  }

  private draw(size: number): number {
    const work = this.laws.ofSize(size).next();
    return this.scale === 1 ? work : snapped(work * this.scale);
  }
}
