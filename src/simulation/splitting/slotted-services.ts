import { Column } from "../collections/column.js";
import { NumberedTickets } from "../collections/customer-ids.js";
import { TimeHeap } from "../collections/heap.js";
import type { Ring } from "../collections/ring.js";
import type { Servers } from "../slotted/servers.js";
import type { ServiceTimes } from "../slotted/service-times.js";
import type { ServiceLaws } from "./remainder.js";

/** The services in progress, on a clock that stands still while the line is down, so that their ends can be moved. */
export class SlottedServices implements ServiceTimes {
  clock = 0;
  /** Of the latest service to start. */
  size = 0;
  private readonly laws: ServiceLaws;
  private readonly ends = new TimeHeap();
  private readonly starts = new NumberedTickets();
  private readonly sizes = new Column();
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
    this.starts.withdraw(this.ends.pop());
  }

  /** Tells the kernel's `servers` of the ends anew, at boundary `now`; with `redraw`, of fresh ones. */
  reschedule(servers: Servers, now: number, redraw: boolean): void {
    const { ends, clock } = this;
    const services: { end: number; ticket: number }[] = [];
    while (ends.size > 0) {
      services.push({ end: ends.earliest, ticket: ends.pop() });
      servers.release();
    }
    this.endsInAll = 0;
    for (const { end, ticket } of services) {
      const start = this.starts.arrivalOf(ticket);
      const size = this.sizes.get(ticket) | 0;
      const newEnd = redraw ? start + this.laws.ofSize(size).beyond(clock - start) : end;
      this.book(newEnd, ticket);
      servers.occupy(now + newEnd - clock, size);
    }
  }

  private start(size: number): number {
    const work = this.laws.ofSize(size).next();
    const ticket = this.starts.issue(this.clock);
    this.size = size;
    this.sizes.set(ticket, size);
    this.book(this.clock + work, ticket);
    return work;
  }

  private book(end: number, ticket: number): void {
    this.ends.push(end, ticket);
    this.endsInAll += end;
  }
}
