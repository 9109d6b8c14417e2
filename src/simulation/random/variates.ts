import type { Sampler } from "../../distributions/distribution.js";

const FIRST_BLOCK = 16;
export const LARGEST_BLOCK = 1024;

/**
 * Independent draws from one distribution, made a block at a time. Every kernel draws through this one class, so
 * `next` is always inlined; the distribution shows only where a block is refilled. Blocks start small, since a model
 * may have thousands of streams that it hardly uses.
 */
export class Variates {
  /** The draws not yet used are the first `left`, last first. A tight loop may use them up itself, after `ready`. */
  block = new Float64Array(0);
  left = 0;
  private fill: Sampler;
  private readonly largestBlock: number;

  constructor(fill: Sampler, largestBlock = LARGEST_BLOCK) {
    this.largestBlock = largestBlock;
    this.fill = fill;
  }

  next(): number {
    if (this.left === 0) this.refill();
    return this.block[--this.left];
  }

  /** Makes sure of at least one draw in the block. */
  ready(): void {
    if (this.left === 0) this.refill();
  }

  /** Called before the first draw: `values` come first, in their order. */
  beginWith(values: Float64Array): void {
    const { fill } = this;
    let used = 0;
    this.fill = (block) => {
      fill(block);
      for (let i = block.length - 1; i >= 0 && used < values.length; i--) block[i] = values[used++];
    };
  }

  private refill(): void {
    const { length } = this.block;
    if (length < this.largestBlock) this.block = new Float64Array(Math.max(FIRST_BLOCK, 2 * length));
    this.fill(this.block);
    this.left = this.block.length;
  }
}
