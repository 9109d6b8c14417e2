import { countBelow } from "../../scenario/sorted.js";

/** The slots at the same ascending `positions` of every frame of `length` slots. */
export class PeriodicSlots {
  private readonly length: number;
  private readonly positions: readonly number[];

  constructor(length: number, positions: readonly number[]) {
    this.length = length;
    this.positions = positions;
  }

  /** The first of these slots at or after `slot`. */
  from(slot: number): number {
    if (this.length === 1) return slot;
    const frame = Math.floor(slot / this.length);
    const index = countBelow(this.positions, slot - frame * this.length);
    if (index < this.positions.length) return frame * this.length + this.positions[index];
    return (frame + 1) * this.length + this.positions[0];
  }

  /** The `index`-th of these slots, counting from 0. */
  at(index: number): number {
    const frame = Math.floor(index / this.positions.length);
    return frame * this.length + this.positions[(index - frame * this.positions.length) | 0];
  }

  countBefore(slot: number): number {
    const frame = Math.floor(slot / this.length);
    return frame * this.positions.length + countBelow(this.positions, slot - frame * this.length);
  }
}

export const EVERY_SLOT: PeriodicSlots = new PeriodicSlots(1, [0]);
