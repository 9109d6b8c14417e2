import type { CollisionNodes, IntList } from "./channel.js";

/**
 * The nodes that a tree has yet to serve, in a ring: each is its size, then its requests.
 * New ones go to the front depth-first, and to the back breadth-first.
 */
export class NodeList {
  private readonly depthFirst: boolean;
  /** Its length is a power of two. */
  private ring = new Int32Array(64);
  private head = 0;
  private used = 0;

  constructor(depthFirst: boolean) {
    this.depthFirst = depthFirst;
  }

  get isEmpty(): boolean {
    return this.used === 0;
  }

  add({ sizes, requests }: CollisionNodes): void {
    const entries = sizes.size + requests.size;
    if (this.used + entries > this.ring.length) this.grow(this.used + entries);
    const { ring } = this;
    const mask = ring.length - 1;
    let place = this.head + (this.depthFirst ? -entries : this.used);
    if (this.depthFirst) this.head = place & mask;
    this.used += entries;
    const { items } = requests;
    for (let node = 0, request = 0; node < sizes.size; node++) {
      const size = sizes.items[node];
      ring[place++ & mask] = size;
      for (const end = request + size; request < end; request++) ring[place++ & mask] = items[request];
    }
  }

  /** Appends the requests of the front node to `senders`, and gives their number. */
  take(senders: IntList): number {
    const { ring, head } = this;
    const mask = ring.length - 1;
    const size = ring[head];
    const first = senders.size;
    senders.reserve(first + size);
    const { items } = senders;
    for (let i = 0; i < size; i++) items[first + i] = ring[(head + 1 + i) & mask];
    senders.size = first + size;
    this.head = (head + 1 + size) & mask;
    this.used -= 1 + size;
    return size;
  }

  private grow(needed: number): void {
    const { ring, head } = this;
    this.ring = new Int32Array(2 ** Math.ceil(Math.log2(needed)));
    this.ring.set(ring.subarray(head));
    this.ring.set(ring.subarray(0, head), ring.length - head);
    this.head = 0;
  }
}
