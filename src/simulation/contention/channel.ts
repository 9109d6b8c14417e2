import { lengthened } from "../collections/lengthened.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";

/**
 * The mini-slots that the senders pick. Root slots have a stream of their own, so that the course of a tree does not
 * depend on when it gets its slots.
 */
export interface MiniSlots {
  readonly inRoot: Variates;
  readonly inResolution: Variates;
}

export function miniSlotsOf(branches: number, streams: Streams): MiniSlots {
  const choice = { dist: "integers", min: 0, max: branches - 1 } as const;
  return { inRoot: streams.variates("mini-slots", choice), inResolution: streams.variates("mini-slots again", choice) };
}

/** A list of 32-bit numbers that is emptied and refilled every slot. */
export class IntList {
  size = 0;
  items = new Int32Array(16);

  push(item: number): void {
    if (this.size === this.items.length) this.reserve(this.size + 1);
    this.items[this.size++] = item;
  }

  reserve(size: number): void {
    if (size > this.items.length) this.items = lengthened(this.items, 2 * size);
  }
}

/**
 * The collisions of one slot, in mini-slot order: the number of requests in each, and all those requests end to end.
 */
export class CollisionNodes {
  readonly sizes = new IntList();
  readonly requests = new IntList();
}

/** One contention slot: every sender picks a mini-slot, and succeeds if alone in it. */
export class ContentionChannel {
  readonly branches: number;
  /** Filled before `contend`, which leaves it as it is. */
  readonly senders = new IntList();
  /** The mini-slot of each sender. */
  readonly picks = new IntList();
  readonly successes = new IntList();
  readonly nodes = new CollisionNodes();
  private readonly miniSlots: MiniSlots;
  /** The number of senders in each mini-slot. It is all 0 between slots. */
  private readonly load: Int32Array;
  private readonly nextPlace: Int32Array;
  private readonly collided = new IntList();

  constructor(branches: number, miniSlots: MiniSlots) {
    this.branches = branches;
    this.miniSlots = miniSlots;
    this.load = new Int32Array(branches);
    this.nextPlace = new Int32Array(branches);
  }

  contend(isRoot: boolean): void {
    this.pick(isRoot ? this.miniSlots.inRoot : this.miniSlots.inResolution);
    this.placeNodes();
    const { senders, successes, load, nextPlace } = this;
    const picks = this.picks.items;
    const requests = this.nodes.requests.items;
    successes.size = 0;
    for (let i = 0; i < senders.size; i++) {
      const miniSlot = picks[i];
      if (load[miniSlot] === 1) successes.push(senders.items[i]);
      else requests[nextPlace[miniSlot]++] = senders.items[i];
      // The other senders of this mini-slot then read 0, which is not 1 and so counts as a collision.
      load[miniSlot] = 0;
    }
  }

  private pick(choices: Variates): void {
    const { senders, picks, load, collided } = this;
    picks.reserve(senders.size);
    picks.size = senders.size;
    collided.size = 0;
    for (let i = 0; i < senders.size; i++) {
      const miniSlot = choices.next() | 0;
      picks.items[i] = miniSlot;
      if (++load[miniSlot] === 2) collided.push(miniSlot);
    }
  }

  /** Only the mini-slots with a collision are visited, so the cost does not grow with the number of branches. */
  private placeNodes(): void {
    const { collided, load, nextPlace } = this;
    const { sizes, requests } = this.nodes;
    sortAscending(collided);
    sizes.size = 0;
    let place = 0;
    for (let i = 0; i < collided.size; i++) {
      const miniSlot = collided.items[i];
      nextPlace[miniSlot] = place;
      place += load[miniSlot];
      sizes.push(load[miniSlot]);
    }
    requests.reserve(place);
    requests.size = place;
  }
}

/** Up to this length, sorting by insertion beats the call into the engine's sort. */
const SHORT = 16;

function sortAscending({ items, size }: IntList): void {
  if (size > SHORT) {
    items.subarray(0, size).sort();
    return;
  }
  for (let i = 1; i < size; i++) {
    const item = items[i];
    let place = i;
    for (; place > 0 && items[place - 1] > item; place--) items[place] = items[place - 1];
    items[place] = item;
  }
}
