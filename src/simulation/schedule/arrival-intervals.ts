import type { NumberColumn } from "../collections/column.js";
import type { Customers } from "../event/customers.js";
import { EventObserver } from "../event/observer.js";
import type { EventStationView } from "../event/station-view.js";
import type { IntervalCursor } from "../recorders/intervals.js";
import type { Recorders } from "../recorders/recorders.js";

/** Makes the measures of a customer count in the interval in which it arrived. It must come before every meter. */
export class ArrivalIntervals extends EventObserver {
  private readonly now: IntervalCursor;
  private readonly arrival: IntervalCursor;
  private readonly intervals: NumberColumn;

  /** `column` tells the arrival at a station from that in the network. */
  constructor({ now, arrival }: Recorders, customers: Customers, column: string) {
    super();
    this.now = now;
    this.arrival = arrival;
    this.intervals = customers.column(column);
  }

  override arrived(_station: EventStationView | undefined, customer: number): void {
    this.intervals.set(customer, this.now.interval);
  }

  override left(_station: EventStationView | undefined, customer: number): void {
    this.arrival.moveTo(this.intervals.get(customer) | 0);
  }

  /** For what is counted as customers arrive, and recorded now. */
  override flush(): void {
    this.arrival.moveTo(this.now.interval);
  }
}
