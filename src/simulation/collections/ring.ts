/** A double-ended queue of numbers, in a ring buffer that grows as needed. */
export class Ring {
  size = 0;
  /** Its length is a power of two. */
  private items = new Float64Array(16);
  private mask = 15;
  private head = 0;

  push(item: number): void {
    if (this.size > this.mask) this.grow();
    this.items[(this.head + this.size++) & this.mask] = item;
  }

  /** Removes the first item. */
  shift(): number {
    const { head } = this;
    this.head = (head + 1) & this.mask;
    this.size--;
    return this.items[head];
  }

  /** Removes the first `count` items. */
  drop(count: number): void {
    this.head = (this.head + count) & this.mask;
    this.size -= count;
  }

  /** Removes the last item. */
  pop(): number {
    return this.at(--this.size);
  }

  at(index: number): number {
    return this.items[(this.head + index) & this.mask];
  }

  set(index: number, item: number): void {
    this.items[(this.head + index) & this.mask] = item;
  }

  toArray(): number[] {
    return Array.from({ length: this.size }, (_, index) => this.at(index));
  }

  private grow(): void {
    const items = new Float64Array(2 * this.size);
    items.set(this.items.subarray(this.head));
    items.set(this.items.subarray(0, this.head), this.size - this.head);
    this.items = items;
    this.mask = items.length - 1;
    this.head = 0;
  }
}
