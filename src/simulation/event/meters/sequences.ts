import { NO_VALUE, type Sequences } from "../../recorders/sequences.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver, type Fate } from "../observer.js";
import { type EventStationView, isComplete } from "../station-view.js";

/** Records the autocorrelations of `wait` and `delay`, in the order of admission. */
export class EventSequenceMeter extends EventObserver {
  private readonly waits: Sequences | undefined;
  private readonly delays: Sequences | undefined;

  constructor({ recorders }: ReplicationContext) {
    super();
    this.waits = recorders.newSequences("wait");
    this.delays = recorders.newSequences("delay");
  }

  override admitted({ customers: { classIndex, measured } }: EventStationView, customer: number): void {
    this.waits?.arrived(customer, classIndex[customer], measured[customer] === 1);
    this.delays?.arrived(customer, classIndex[customer], measured[customer] === 1);
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    const wait = station.customers.wait[customer];
    this.waits?.ended(customer, wait >= 0 && fate !== "refused" ? wait : NO_VALUE);
    this.delays?.ended(customer, isComplete(fate) ? station.delayOf(customer) : NO_VALUE);
  }
}
