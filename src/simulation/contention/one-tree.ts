import type { SpacedFrame } from "../../scenario/model/model.js";
import type { Recorder } from "../recorders/recorder.js";
import type { Recorders } from "../recorders/recorders.js";
import type { MeasurementWindow } from "../window.js";
import type { AccessMechanism, SlotUse } from "./access.js";
import type { NodeList } from "./node-list.js";
import type { RequestTracker } from "./requests.js";

export interface OneTreeParts {
  readonly requests: RequestTracker;
  readonly nodes: NodeList;
  readonly recorders: Recorders;
  readonly window: MeasurementWindow;
}

/** Gated and free access: one tree at a time, and a root whenever none is in progress. */
export class OneTreeAtATime implements AccessMechanism {
  next = Infinity;
  trees = 0;
  unfinished = 0;
  /** The slot of the current tree's root or, between trees, of the next root. */
  private root = 0;
  /** The slots that the current tree has had; 0 between trees. */
  private length = 0;
  private readonly free: boolean;
  private readonly frame: SpacedFrame;
  private readonly requests: RequestTracker;
  private readonly nodes: NodeList;
  private readonly window: MeasurementWindow;
  private readonly atGate: Recorder | undefined;
  private readonly treeLength: Recorder | undefined;

  constructor(free: boolean, frame: SpacedFrame, { requests, nodes, recorders, window }: OneTreeParts) {
    this.free = free;
    this.frame = frame;
    this.requests = requests;
    this.nodes = nodes;
    this.window = window;
    this.atGate = recorders.plainRecorder("atGate");
    this.treeLength = recorders.plainRecorder("treeLength");
  }

  get pending(): number {
    return Math.min(1, this.length);
  }

  play(): void {
    const { requests, nodes } = this;
    const { channel } = requests;
    channel.senders.size = 0;
    if (this.length === 0) this.beginTree();
    else nodes.take(channel.senders);
    if (this.free || this.length === 0) requests.openGate();
    requests.contend(this.next, this.root, ++this.length, this.frame.distance, 0);
    nodes.add(channel.nodes);
    if (nodes.isEmpty) this.endTree();
    else this.next += this.frame.distance;
  }

  catchUp(now: number): void {
    const emptyRoots = Math.ceil((now - this.root) / this.frame.length);
    if (emptyRoots > 0) {
      if (this.window.isOpen) this.atGate?.add(0, emptyRoots);
      this.root += emptyRoots * this.frame.length;
    }
    this.awaitRoot();
  }

  useOf(slot: number): SlotUse {
    if (slot === this.root) return "root";
    return slot === this.next ? "resolution" : "data";
  }

  private beginTree(): void {
    this.trees++;
    if (!this.window.isOpen) return;
    this.atGate?.add(this.requests.atGate, 1);
    if (this.treeLength) this.unfinished = 1;
  }

  private endTree(): void {
    if (this.unfinished > 0) this.treeLength?.add(this.length, 1);
    this.unfinished = 0;
    this.requests.forgetBelow(this.requests.sent);
    this.root += this.length * this.frame.length;
    this.length = 0;
    this.awaitRoot();
  }

  private awaitRoot(): void {
    this.next = this.requests.atGate > 0 ? this.root : Infinity;
  }
}
