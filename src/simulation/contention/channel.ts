import { lengthened } from "../lengthened.js";
import type { Variates } from "../variates.js";

/** A list of 32-bit numbers that is emptied and refilled every slot. */
export class Scratch {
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

/** The nodes that one slot leaves, in mini-slot order: how many requests each holds, and all of these in a row. */
export class Nodes {
  readonly sizes = new Scratch();
  readonly requests = new Scratch();
}

/** One contention slot: every sender picks a mini-slot, and succeeds if alone in it. */
export class Channel {
  readonly branches: number;
  /** Filled before `contend`, which leaves it as it is. */
  readonly senders = new Scratch();
  /** The mini-slot of each sender. */
  readonly picks = new Scratch();
  readonly successes = new Scratch();
  readonly nodes = new Nodes();
  private readonly choices: Variates;
  /** By mini-slot; all 0 between slots. */
  private readonly load: Int32Array;
  private readonly nextPlace: Int32Array;
  private readonly collided = new Scratch();

  constructor(branches: number, choices: Variates) {
    this.branches = branches;
    this.choices = choices;
    this.load = new Int32Array(branches);
    this.nextPlace = new Int32Array(branches);
  }

  contend(): void {
    if (this.senders.size === 2) this.contendPair();
    else this.contendAny();
  }

  /** Most nodes are pairs, and they need no loop. */
  private contendPair(): void {
    const picks = this.picks.items;
    const { successes, nodes } = this;
    picks[0] = this.choices.next();
    picks[1] = this.choices.next();
    this.picks.size = 2;
    const collisions = +(picks[0] === picks[1]);
    successes.items[0] = nodes.requests.items[0] = this.senders.items[0];
    successes.items[1] = nodes.requests.items[1] = this.senders.items[1];
    successes.size = 2 - 2 * collisions;
    nodes.requests.size = 2 * collisions;
    nodes.sizes.items[0] = 2;
    nodes.sizes.size = collisions;
  }

  private contendAny(): void {
    this.pick();
    this.placeNodes();
    const { senders, successes, load, nextPlace } = this;
    const picks = this.picks.items;
    const requests = this.nodes.requests.items;
    successes.reserve(senders.size);
    const { items } = successes;
    const spare = this.nodes.requests.size;
    let alone = 0;
    // Each sender is written to both lists and counted in one: a branch here would be mispredicted.
    for (let i = 0; i < senders.size; i++) {
      const miniSlot = picks[i];
      const succeeds = +(load[miniSlot] === 1);
      items[alone] = senders.items[i];
      alone += succeeds;
      requests[(nextPlace[miniSlot]++ & (succeeds - 1)) | (spare & -succeeds)] = senders.items[i];
      // 0 serves as "collided" for the other senders of this mini-slot.
      load[miniSlot] = 0;
    }
    successes.size = alone;
  }

  private pick(): void {
    const { senders, picks, load, collided } = this;
    picks.reserve(senders.size);
    picks.size = senders.size;
    collided.reserve(senders.size);
    let collisions = 0;
    for (let i = 0; i < senders.size; i++) {
      const miniSlot = this.choices.next() | 0;
      picks.items[i] = miniSlot;
      collided.items[collisions] = miniSlot;
      collisions += +(++load[miniSlot] === 2);
    }
    collided.size = collisions;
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
    requests.reserve(place + 1);
    requests.size = place;
  }
}

/** Up to this length, sorting by insertion beats the call into the engine's sort. */
const SHORT = 16;

function sortAscending({ items, size }: Scratch): void {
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
