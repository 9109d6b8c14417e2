import { NumberColumn } from "../collections/column.js";
import { RecycledIds } from "../collections/customer-ids.js";
import { TimeHeap } from "../collections/heap.js";
import type { Ring } from "../collections/ring.js";
import type { SlottedServers } from "../slotted/servers.js";
import type { ServiceTimes } from "../slotted/service-times.js";
import type { ServiceLaws } from "./service-laws.js";

/**
 * The services in progress, on a clock that stands still while the servers are down, so that their ends can be moved.
 */
export class SlottedServices implements ServiceTimes {
  clock = 0;
  /** The batch size of the latest service to start. */
  size = 0;
  private readonly laws: ServiceLaws;
  private readonly ends = new TimeHeap();
  private readonly starts = new RecycledIds();
  private readonly sizes = new NumberColumn();
  private endsInAll = 0;

  constructor(laws: ServiceLaws) {
    this.laws = laws;
  }

  /** The slots of work left in all of them. */
  get remaining(): number {
    return this.endsInAll - this.ends.size * this.clock;
  }

  ofCustomer(): number {
    return this.start(1);
  }

  ofBatch({ size }: Ring): number {
    return this.start(size);
  }

  /** The service that was due first has ended. */
  end(): void {
    this.endsInAll -= this.ends.earliest;
    this.starts.release(this.ends.pop());
  }

  /**
   * Gives the kernel's `servers` the ends of the services again, at boundary `now`. With `redraw` they are drawn anew.
   */
  reschedule(servers: SlottedServers, now: number, redraw: boolean): void {
    const { ends, clock } = this;
    const services: { end: number; id: number }[] = [];
    while (ends.size > 0) {
      services.push({ end: ends.earliest, id: ends.pop() });
      servers.release();
    }
    this.endsInAll = 0;
    for (const { end, id } of services) {
      const start = this.starts.arrivalOf(id);
      const size = this.sizes.get(id) | 0;
      const newEnd = redraw ? start + this.laws.ofSize(size).beyond(clock - start) : end;
      this.addEnd(newEnd, id);
      servers.occupy(now + newEnd - clock, size);
    }
  }

  private start(size: number): number {
    const work = this.laws.ofSize(size).next();
    const id = this.starts.issue(this.clock);
    this.size = size;
    this.sizes.set(id, size);
    this.addEnd(this.clock + work, id);
    return work;
  }

  private addEnd(end: number, id: number): void {
    this.ends.push(end, id);
    this.endsInAll += end;
  }
}
