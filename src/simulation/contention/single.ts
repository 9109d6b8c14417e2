import type { ContentionModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";
import type { Recorders } from "../recorders/recorders.js";
import type { Tallies } from "../tallies.js";
import { treeParts } from "./assemble.js";
import type { NodeList } from "./node-list.js";
import type { RequestTracker } from "./requests.js";

/** Independent trees, each with one draw of `arrivals.count` in its root. Each has its own clock, from 0. */
export class SingleTrees {
  readonly requests: RequestTracker;
  /** Of the current tree: its slots so far, and the total `service` of its successes. */
  length = 0;
  services = 0;
  private readonly nodes: NodeList;
  private readonly counts: Variates;

  constructor(model: ContentionModel, streams: Streams, recorders: Recorders) {
    if (model.arrivals?.process !== "independent") throw new Error("single trees need arrivals.count");
    const { requests, nodes, window } = treeParts(model, streams, recorders);
    window.open(-1);
    this.requests = requests;
    this.nodes = nodes;
    this.counts = streams.variates("arrivals", model.arrivals.count);
  }

  /** Plays the next slot, which is a root if the last tree has ended, and tells whether the tree goes on. */
  play(): boolean {
    const { requests, nodes } = this;
    const { channel } = requests;
    channel.senders.size = 0;
    if (nodes.isEmpty) {
      this.length = 0;
      this.services = 0;
      requests.forgetBelow(requests.sent);
      requests.admit(this.counts.next(), 0);
      requests.openGate();
    } else {
      nodes.take(channel.senders);
    }
    this.services += requests.contend(this.length, 0, ++this.length, 1, 0);
    nodes.add(channel.nodes);
    return !nodes.isEmpty;
  }
}

export function replicateTrees(model: ContentionModel, streams: Streams, recorders: Recorders, count: number): Tallies {
  const trees = new SingleTrees(model, streams, recorders);
  const treeLength = recorders.plainRecorder("treeLength");
  const sums = { count: 0, sumX: 0, sumY: 0, sumXY: 0 };
  for (; sums.count < count; sums.count++) {
    while (trees.play());
    treeLength?.add(trees.length, 1);
    sums.sumX += trees.length;
    sums.sumY += trees.services;
    sums.sumXY += trees.length * trees.services;
  }
  const { quantities, scalars } = recorders.tallies();
  const customers = trees.requests.arrived;
  return {
    quantities,
    scalars: { ...scalars, treeCovariance: { type: "covariance", ...sums } },
    customers,
    effort: Math.max(customers, sums.sumX),
    unfinished: 0,
    trend: new Float64Array(0),
  };
}
