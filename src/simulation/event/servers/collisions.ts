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
  /** All services in progress, where the longest may be cancelled before the others end. */
  private readonly running: Set<number> | undefined;

  constructor(customers: Customers, mayBeCancelled: boolean) {
    super();
    this.running = mayBeCancelled ? new Set() : undefined;
    this.collided = customers.column("collided");
  }

  override serviceBegan({ servers }: EventStationView, first: number): void {
    const rest = this.longest === NOBODY ? 0 : servers.timeLeft(this.longest);
    const overlaps = rest > 0;
    this.collided.set(first, +overlaps);
    if (overlaps && this.uncollided !== NOBODY) this.collided.set(this.uncollided, 1);
    this.uncollided = overlaps ? NOBODY : first;
    if (servers.timeLeft(first) >= rest) this.longest = first;
    this.running?.add(first);
  }

  override serviceEnded({ servers }: EventStationView, first: number): void {
    this.running?.delete(first);
    if (first === this.uncollided) this.uncollided = NOBODY;
    if (first !== this.longest) return;
    this.longest = NOBODY;
    if (this.running === undefined) return;
    for (const other of this.running)
      if (this.longest === NOBODY || servers.timeLeft(other) >= servers.timeLeft(this.longest)) this.longest = other;
  }

  override serviceHeld(station: EventStationView, customer: number): void {
    this.serviceEnded(station, customer);
  }

  failed(first: number): boolean {
    return this.collided.get(first) === 1;
  }
}
