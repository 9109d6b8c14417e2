import type { Variates } from "../../random/variates.js";
import type { MiniSlots } from "../channel.js";

/**
 * A blocked tree: nobody joins it after its root, so it is resolved from start to end in one call. Its requests are
 * numbered from 0. The code avoids branching on the draws, since a processor cannot predict them.
 */
export class BlockedTree {
  /** The number of slots that the tree took, including the root. */
  length = 0;
  /** For each request, the slot in which it succeeded; the root is 0. */
  slotOf = new Int32Array(0);
  /** The values of `slotOf` in ascending order. */
  successes = new Int32Array(0);
  private readonly branches: number;
  private readonly depthFirst: boolean;
  private readonly miniSlots: MiniSlots;
  /** A node is a linked list. The places after those of the requests hold the head of each mini-slot's list. */
  private following = new Int32Array(0);
  private readonly lastIn: Int32Array;
  private readonly load: Int32Array;
  /** A ring of the nodes that wait, whose length is a power of two: the first request of each, and their number. */
  private heads = new Int32Array(0);
  private sizes = new Int32Array(0);

  constructor(branches: number, depthFirst: boolean, miniSlots: MiniSlots) {
    this.branches = branches;
    this.depthFirst = depthFirst;
    this.miniSlots = miniSlots;
    this.lastIn = new Int32Array(branches);
    this.load = new Int32Array(branches);
  }

  play(requests: number): void {
    if (requests + this.branches > this.following.length) this.grow(requests + this.branches);
    const { branches, depthFirst, following, lastIn, load, heads, sizes, slotOf, successes } = this;
    const mask = heads.length - 1;
    for (let request = 0; request < requests; request++) following[request] = request + 1;
    for (let miniSlot = 0; miniSlot < branches; miniSlot++) lastIn[miniSlot] = requests + miniSlot;
    heads[0] = 0;
    sizes[0] = requests;
    let choices: Variates = this.miniSlots.inRoot;
    let succeeded = 0;
    let slot = 0;
    for (let front = 0, back = 1; front < back; slot++) {
      const node = (depthFirst ? --back : front++) & mask;
      for (let left = sizes[node], request = heads[node]; left > 0; left--, request = following[request]) {
        const miniSlot = choices.next() | 0;
        following[lastIn[miniSlot]] = request;
        lastIn[miniSlot] = request;
        load[miniSlot]++;
        slotOf[request] = slot;
      }
      // Each mini-slot is written to both lists, and counted in one of them at most.
      for (let step = 0; step < branches; step++) {
        const miniSlot = depthFirst ? branches - 1 - step : step;
        heads[back & mask] = following[requests + miniSlot];
        sizes[back & mask] = load[miniSlot];
        back += +(load[miniSlot] > 1);
        successes[succeeded] = slot;
        succeeded += +(load[miniSlot] === 1);
        load[miniSlot] = 0;
        lastIn[miniSlot] = requests + miniSlot;
      }
      choices = this.miniSlots.inResolution;
    }
    this.length = slot;
  }

  private grow(places: number): void {
    const length = 2 ** Math.ceil(Math.log2(places));
    this.slotOf = new Int32Array(length);
    this.successes = new Int32Array(length);
    this.following = new Int32Array(length);
    this.heads = new Int32Array(length);
    this.sizes = new Int32Array(length);
  }
}
