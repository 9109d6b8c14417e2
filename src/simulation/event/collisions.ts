import { NOBODY } from "../collections/arrival-order.js";
import { NumberColumn } from "../collections/column.js";
import type { ServicePool } from "./pools.js";

/** Services that overlap all fail. A service that starts just as another ends does not overlap it. */
export class Collisions {
  private readonly collided = new NumberColumn();
  /** The service in progress that has overlapped none so far; there can be only one. */
  private uncollided = NOBODY;

  /** Called just before the service known by `first` joins the pool. */
  begin(first: number, pool: ServicePool, now: number): void {
    const overlaps = pool.outlasts(now);
    this.collided.set(first, +overlaps);
    if (overlaps && this.uncollided !== NOBODY) this.collided.set(this.uncollided, 1);
    this.uncollided = overlaps ? NOBODY : first;
  }

  failed(first: number): boolean {
    return this.collided.get(first) === 1;
  }
}
