import type { ResidualDistribution } from "./residual.js";

/**
 * A group of arrivals whose size comes to light bit by bit, just before it arrives. A path can then be split on the way
 * to a large group, which it would otherwise meet in one unlikely leap.
 */
export class SequentialGroupSampler {
  /** The group is known to be at least this large; 0 while nothing is known, not even when it comes. */
  known = 0;
  readonly sizes: ResidualDistribution;
  private readonly stride: number;

  constructor(sizes: ResidualDistribution) {
    const { law } = sizes;
    this.sizes = sizes;
    this.stride = Math.max(1, Math.floor(law.mean / law.tail(0) / 2));
  }

  /** Whether more of a group of this size can be shown. Its first customer is no news. */
  hasMore(size: number): boolean {
    return size >= (this.known || 1) + this.stride;
  }

  revealMore(): void {
    this.known = (this.known || 1) + this.stride;
  }

  redrawn(): number {
    return this.sizes.beyond(this.known - 1);
  }
}
