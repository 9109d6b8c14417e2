import { copiedInto } from "../pmf/index.js";

/**
 * Numbers states that are lists of 32-bit integers, in the order in which they are added. The lists lie end to end in
 * one array, behind a hash table with linear probing, so a million states take no objects.
 */
export class PackedStates {
  size = 0;
  private pool = new Int32Array(256);
  /** State n lies in the pool from `offsets[n]` to before `offsets[n + 1]`. */
  private offsets = new Int32Array(32);
  /** A state's number plus 1, or 0 where the slot is free. At most half are taken. */
  private slots = new Int32Array(32);

  /** The number of the state, or -1 if it has not been added. */
  find(state: readonly number[]): number {
    return this.slots[this.slotOf(state)] - 1;
  }

  /** Adds a state that `find` does not know, and returns its number. */
  add(state: readonly number[]): number {
    if (2 * this.size >= this.slots.length) {
      this.offsets = copiedInto(new Int32Array(2 * this.slots.length), this.offsets);
      this.slots = new Int32Array(2 * this.slots.length);
      for (let number = 0; number < this.size; number++) this.slots[this.slotOf(this.at(number))] = number + 1;
    }
    const from = this.offsets[this.size];
    if (from + state.length > this.pool.length)
      this.pool = copiedInto(new Int32Array(2 * (from + state.length)), this.pool);
    this.slots[this.slotOf(state)] = this.size + 1;
    for (let n = 0; n < state.length; n++) this.pool[from + n] = state[n];
    this.offsets[this.size + 1] = from + state.length;
    return this.size++;
  }

  at(number: number): number[] {
    const state: number[] = [];
    for (let n = this.offsets[number]; n < this.offsets[number + 1]; n++) state.push(this.pool[n]);
    return state;
  }

  /** The slot that holds the state, or the free one in which it belongs. */
  private slotOf(state: readonly number[]): number {
    const { slots, offsets, pool } = this;
    let hash = state.length;
    for (let n = 0; n < state.length; n++) {
      hash = Math.imul(hash ^ state[n], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; ; hash++) {
      const slot = hash & (slots.length - 1);
      if (slots[slot] === 0) return slot;
      const from = offsets[slots[slot] - 1];
      if (offsets[slots[slot]] - from !== state.length) continue;
      let same = 0;
      while (same < state.length && pool[from + same] === state[same]) same++;
      if (same === state.length) return slot;
    }
  }
}
