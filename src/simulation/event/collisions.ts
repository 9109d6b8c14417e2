import { NOBODY } from "../collections/arrival-order.js";
import { Column } from "../collections/column.js";
import type { ServicePool } from "./pools.js";

/** Services that overlap all fail. One that starts as another ends does not touch it. */
export class Collisions {
  private readonly hit = new Column();
  /** The service in progress that has overlapped none so far; there can be only one. */
  private unharmed = NOBODY;

  /** Called just before the service known by `first` joins the pool. */
  begin(first: number, pool: ServicePool, now: number): void {
    const overlaps = pool.outlasts(now);
    this.hit.set(first, +overlaps);
    if (overlaps && this.unharmed !== NOBODY) this.hit.set(this.unharmed, 1);
    this.unharmed = overlaps ? NOBODY : first;
  }

  failed(first: number): boolean {
    return this.hit.get(first) === 1;
  }
}
