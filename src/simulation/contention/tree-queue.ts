import type { SpacedFrame } from "../../scenario/model/model.js";
import { Ring } from "../collections/ring.js";
import { checkNumberPresent } from "../memory-guard.js";
import type { AccessMechanism, SlotUse } from "./access.js";
import { PeriodicSlots } from "./periodic-slots.js";
import type { TreeResolver } from "./resolvers.js";
import type { TreeTallies } from "./tree-tallies.js";

export interface RootSchedule {
  /** The root slots while no tree is queued. */
  readonly roots: PeriodicSlots;
  /** The root that follows `root`, if the queued trees need `resolved` resolution slots. */
  rootAfter(root: number, resolved: number): number;
  /** While trees are queued: the contention slot after `slot`, which is the `resolved`-th resolution slot after `root`. */
  slotAfter(slot: number, root: number, resolved: number): number;
  /** Whether `slot` is kept for contention even if there is nothing to send. */
  isReserved(slot: number): boolean;
}

/** Static access: a fixed pattern. */
export function fixedRoots(contention: PeriodicSlots, roots: PeriodicSlots): RootSchedule {
  return {
    roots,
    rootAfter: (root) => roots.from(root + 1),
    slotAfter: (slot) => contention.from(slot + 1),
    isReserved: (slot) => contention.from(slot) === slot,
  };
}

/** Dynamic access: up to s resolution slots follow a root, and each of them puts off the next root by a frame. */
export function dynamicRoots(s: number, { length, distance }: SpacedFrame): RootSchedule {
  const rootAfter = (root: number, resolved: number): number => root + (1 + Math.min(resolved, s)) * length;
  return {
    roots: new PeriodicSlots(length, [0]),
    rootAfter,
    slotAfter: (slot, root, resolved) => (resolved < s ? slot + distance : rootAfter(root, s)),
    isReserved: () => false,
  };
}

/** Static and dynamic access: roots at set times, whose trees queue for the slots between them. */
export class TreeQueue implements AccessMechanism {
  next = Infinity;
  trees = 0;
  private lastRoot = 0;
  private nextRoot = 0;
  /** The root slot of each queued tree, oldest first. */
  private readonly queue = new Ring();
  /** Of the oldest tree: its resolution slots so far, and its wait for the first. */
  private length = 0;
  private treeWait = 0;
  /** The number of resolution slots that have served a tree: up to now, and up to the latest root. */
  private played = 0;
  private playedAtRoot = 0;
  private readonly schedule: RootSchedule;
  private readonly resolver: TreeResolver;
  private readonly tallies: TreeTallies;

  constructor(schedule: RootSchedule, resolver: TreeResolver, tallies: TreeTallies) {
    this.schedule = schedule;
    this.resolver = resolver;
    this.tallies = tallies;
    this.awaitRoot(0);
  }

  get pending(): number {
    return this.queue.size;
  }

  get unfinished(): number {
    return this.tallies.unfinished;
  }

  play(): void {
    const slot = this.next;
    if (slot === this.nextRoot) this.playRoot(slot);
    else this.resolve(slot);
    const resolved = this.played - this.playedAtRoot;
    if (this.queue.size > 0) this.next = this.schedule.slotAfter(slot, this.lastRoot, resolved);
    else this.awaitRoot(this.schedule.rootAfter(this.lastRoot, resolved));
  }

  catchUp(now: number): void {
    const { roots } = this.schedule;
    if (now > this.nextRoot)
      this.tallies.rootsWithoutWork(0, roots.countBefore(now) - roots.countBefore(this.nextRoot));
    this.awaitRoot(Math.max(now, this.nextRoot));
  }

  useOf(slot: number): SlotUse {
    if (slot === this.nextRoot) return "root";
    if (slot === this.next) return "resolution";
    return this.schedule.isReserved(slot) ? "idle" : "data";
  }

  private awaitRoot(from: number): void {
    this.nextRoot = this.schedule.roots.from(from);
    this.next = this.resolver.wantsRoot ? this.nextRoot : Infinity;
  }

  private playRoot(slot: number): void {
    const { queue, resolver, tallies } = this;
    if (queue.size === 0) tallies.rootsWithoutWork(resolver.atGate, 1);
    else tallies.rootWithWork(resolver.atGate, this.trees, this.played);
    if (resolver.playRoot(slot, this.played - this.playedAtRoot)) {
      checkNumberPresent(queue.size);
      queue.push(slot);
      this.trees++;
      tallies.treeBegins();
    }
    this.playedAtRoot = this.played;
    this.lastRoot = slot;
    this.nextRoot = this.schedule.rootAfter(slot, Infinity);
  }

  private resolve(slot: number): void {
    const root = this.queue.at(0);
    if (this.length === 0) this.treeWait = slot - (root + 1);
    this.played++;
    if (!this.resolver.resolve(slot, root, ++this.length, this.treeWait)) return;
    this.queue.shift();
    this.tallies.treeEnds(this.trees - this.queue.size, root, slot, this.length, this.treeWait, this.played);
    this.length = 0;
  }
}
