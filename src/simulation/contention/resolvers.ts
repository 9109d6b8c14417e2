import { Ring } from "../collections/ring.js";
import type { Variates } from "../random/variates.js";
import { CollisionNodes } from "./channel.js";
import { NodeList } from "./node-list.js";
import type { RequestTracker } from "./requests.js";

/** What happens inside the queued trees of static and dynamic access. */
export interface TreeResolver {
  /** The number of requests that would be sent if this slot were a root. */
  readonly atGate: number;
  /** Whether the next root may start a tree, and so has to be simulated. */
  readonly wantsRoot: boolean;
  /** Simulates a root that follows `resolved` resolution slots, and returns whether it starts a tree. */
  playRoot(slot: number, resolved: number): boolean;
  /** Simulates the `length`-th resolution slot of the oldest tree, and returns whether that ends the tree. */
  resolve(slot: number, root: number, length: number, treeWait: number): boolean;
}

/** Trees of real requests, played out mini-slot by mini-slot. */
export class RequestResolver implements TreeResolver {
  private readonly requests: RequestTracker;
  private readonly nodes: NodeList;
  /** The first nodes of the trees that wait, and how many each tree has. */
  private readonly waiting = new NodeList(false);
  private readonly nodeCounts = new Ring();
  /** The lowest request number of each tree, the current one included. */
  private readonly firstRequests = new Ring();
  private readonly restored = new CollisionNodes();

  constructor(requests: RequestTracker, nodes: NodeList) {
    this.requests = requests;
    this.nodes = nodes;
  }

  get atGate(): number {
    return this.requests.atGate;
  }

  get wantsRoot(): boolean {
    return this.requests.atGate > 0;
  }

  playRoot(slot: number): boolean {
    const { requests } = this;
    const { senders, nodes } = requests.channel;
    const first = requests.sent;
    senders.size = 0;
    requests.openGate();
    requests.contend(slot, slot, 1, 1, 0);
    if (nodes.sizes.size === 0) {
      this.forgetFinished();
      return false;
    }
    if (this.firstRequests.size === 0) {
      this.nodes.add(nodes);
    } else {
      this.waiting.add(nodes);
      this.nodeCounts.push(nodes.sizes.size);
    }
    this.firstRequests.push(first);
    return true;
  }

  resolve(slot: number, root: number, length: number, treeWait: number): boolean {
    const { requests, nodes } = this;
    const { channel } = requests;
    if (nodes.isEmpty) this.beginTree();
    channel.senders.size = 0;
    nodes.take(channel.senders);
    requests.contend(slot, root, length + 1, 1, treeWait);
    nodes.add(channel.nodes);
    if (!nodes.isEmpty) return false;
    this.firstRequests.shift();
    this.forgetFinished();
    return true;
  }

  private beginTree(): void {
    const { sizes, requests } = this.restored;
    sizes.size = 0;
    requests.size = 0;
    for (let left = this.nodeCounts.shift(); left > 0; left--) sizes.push(this.waiting.take(requests));
    this.nodes.add(this.restored);
  }

  private forgetFinished(): void {
    this.requests.forgetBelow(this.firstRequests.size > 0 ? this.firstRequests.at(0) : this.requests.sent);
  }
}

/** `tree.work`: there are no requests, and a root draws the resolution slots that its tree needs. */
export class WorkResolver implements TreeResolver {
  readonly atGate = 0;
  readonly wantsRoot = true;
  private readonly work: readonly Variates[];
  private readonly lengths = new Ring();

  constructor(work: readonly Variates[]) {
    this.work = work;
  }

  playRoot(_slot: number, resolved: number): boolean {
    const length = this.work[resolved].next();
    if (length > 0) this.lengths.push(length);
    return length > 0;
  }

  resolve(_slot: number, _root: number, length: number): boolean {
    const ends = length === this.lengths.at(0);
    if (ends) this.lengths.shift();
    return ends;
  }
}
