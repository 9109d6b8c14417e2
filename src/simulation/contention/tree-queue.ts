import { Ring } from "../collections/ring.js";
import { checkNumberPresent } from "../memory-guard.js";
import type { AccessMechanism, SlotUse } from "./access.js";
import type { PeriodicSlots } from "./periodic-slots.js";
import type { TreeResolver } from "./resolvers.js";
import type { TreeTallies } from "./tree-tallies.js";

export interface RootSchedule {
  readonly contention: PeriodicSlots;
  /** The root slots while no tree is queued. */
  readonly roots: PeriodicSlots;
  /**
   * Under dynamic access, a root follows this many resolution slots while trees are queued. With 0, `roots` always
   * holds.
   */
  readonly run: number;
}

/** Static and dynamic access: roots at set times, whose trees queue for the slots between them. */
export class TreeQueue implements AccessMechanism {
  next = Infinity;
  trees = 0;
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
    if (this.queue.size > 0) this.next = this.schedule.contention.from(slot + 1);
    else this.awaitRoot(slot + 1);
  }

  catchUp(now: number): void {
    const { roots } = this.schedule;
    if (now > this.nextRoot)
      this.tallies.rootsWithoutWork(0, roots.countBefore(now) - roots.countBefore(this.nextRoot));
    this.awaitRoot(now);
  }

  useOf(slot: number): SlotUse {
    if (slot === this.nextRoot) return "root";
    if (slot === this.next) return "resolution";
    return this.schedule.contention.from(slot) === slot ? "idle" : "data";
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
    const { roots, run } = this.schedule;
    this.nextRoot = roots.from(slot + 1 + run);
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
