import { TimeHeap } from "../collections/heap.js";

/** The services in progress. The servers are identical, so it does not matter which server has which. */
export interface SlottedServers {
  readonly count: number;
  readonly busy: number;
  /** The boundary at which the first of them ends, or Infinity. */
  readonly nextEnd: number;
  occupy(end: number, customers: number): void;
  /** Ends the first service and gives the number of its customers. */
  release(): number;
}

export class SingleServer implements SlottedServers {
  readonly count = 1;
  busy = 0;
  nextEnd = Infinity;
  private customers = 0;

  occupy(end: number, customers: number): void {
    this.busy = 1;
    this.nextEnd = end;
    this.customers = customers;
  }

  release(): number {
    this.busy = 0;
    this.nextEnd = Infinity;
    return this.customers;
  }
}

export class MultipleServers implements SlottedServers {
  readonly count: number;
  private readonly ends = new TimeHeap();

  constructor(count: number) {
    this.count = count;
  }

  get busy(): number {
    return this.ends.size;
  }

  get nextEnd(): number {
    return this.ends.earliest;
  }

  occupy(end: number, customers: number): void {
    this.ends.push(end, customers);
  }

  release(): number {
    return this.ends.pop() | 0;
  }
}
