import type { ResidualDistribution } from "./residual.js";

/**
 * Sequential sampling of the size of a group: just before the group arrives, ever higher lower bounds on its size are
 * revealed. A trajectory can then be split on the way to a large group, which it would otherwise meet in one unlikely
 * draw.
 */
export class SequentialGroupSampler {
  /** The group is known to be at least this large. It is 0 while not even the time of its arrival is revealed. */
  known = 0;
  readonly sizes: ResidualDistribution;
  private readonly stride: number;

  constructor(sizes: ResidualDistribution) {
    const { law } = sizes;
    this.sizes = sizes;
    this.stride = Math.max(1, Math.floor(law.mean / law.tail(0) / 2));
  }

  /** Whether a higher bound can be revealed for a group of this size. Every group has at least one customer. */
  hasMore(size: number): boolean {
    return size >= (this.known || 1) + this.stride;
  }

  revealMore(): void {
    this.known = (this.known || 1) + this.stride;
  }

  /** A new size, conditional on the bound revealed so far. */
  redrawn(): number {
    return this.sizes.beyond(this.known - 1);
  }
}
