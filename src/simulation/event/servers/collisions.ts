import { NOBODY } from "../../collections/arrival-order.js";
import type { NumberColumn } from "../../collections/column.js";
import type { Customers } from "../customers.js";
import { EventObserver } from "../observer.js";
import type { EventStationView } from "../station-view.js";

/** Services that overlap all fail. A service that starts just as another ends does not overlap it. */
export class Collisions extends EventObserver {
  private readonly collided: NumberColumn;
  /** The service in progress that has overlapped none so far; there can be only one. */
  private uncollided = NOBODY;
  /** The service in progress that ends last. */
  private longest = NOBODY;

  constructor(customers: Customers) {
    super();
    this.collided = customers.column("collided");
  }

  override serviceBegan({ servers }: EventStationView, first: number): void {
    const rest = this.longest === NOBODY ? 0 : servers.timeLeft(this.longest);
    const overlaps = rest > 0;
    this.collided.set(first, +overlaps);
    if (overlaps && this.uncollided !== NOBODY) this.collided.set(this.uncollided, 1);
    this.uncollided = overlaps ? NOBODY : first;
    if (servers.timeLeft(first) >= rest) this.longest = first;
  }

  override serviceEnded(_station: EventStationView, first: number): void {
    if (first === this.uncollided) this.uncollided = NOBODY;
    if (first === this.longest) this.longest = NOBODY;
  }

  failed(first: number): boolean {
    return this.collided.get(first) === 1;
  }
}
