import { lengthened } from "../../collections/lengthened.js";
import { Ring } from "../../collections/ring.js";
import { CustomerEpochs } from "../../fast-path/epochs.js";
import { OccupancyTimes } from "../../fast-path/occupancy.js";
import { receiveBlock } from "../../fast-path/slot-arrivals.js";
import type { Kernel } from "../../kernel.js";
import type { BlockRecorder, Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { SlotSource } from "../../slotted/arrivals/source.js";
import { MeasurementWindow } from "../../window.js";
import type { PeriodicSlots } from "../periodic-slots.js";
import type { BlockedTree } from "./tree.js";

export interface ContentionFastParts {
  readonly source: SlotSource;
  readonly tree: BlockedTree;
  readonly roots: PeriodicSlots;
  /** The slots that trees take in turn after their roots. */
  readonly resolution: PeriodicSlots;
  readonly recorders: Recorders;
}

/**
 * The fast path for static access. There the course of a tree does not depend on when it gets its slots, so the whole
 * tree is resolved at its root. Given the same streams, it gives the same tallies as `ContentionKernel`.
 */
export class ContentionFastKernel implements Kernel {
  unfinished = 0;
  private readonly parts: ContentionFastParts;
  private readonly epochs = new CustomerEpochs();
  private readonly occupancy = new OccupancyTimes(true);
  private readonly window = new MeasurementWindow();
  private readonly system: Recorder | undefined;
  private readonly wait: BlockRecorder | undefined;
  private readonly delay: BlockRecorder | undefined;
  /** The number of requests that have been sent in a root slot, including entries dropped from `epochs`. */
  private sent = 0;
  /** The number of slots given to roots and trees, and the index of the first resolution slot that is still free. */
  private usedSlots = 0;
  private firstFree = 0;
  /**
   * Future departures. They are kept out of `epochs` for now, because a success in a later root may come before them.
   */
  private readonly ahead = new Ring();
  /** When the requests sent in one block end their wait, and when they leave. */
  private starts = new Float64Array(0);
  private ends = new Float64Array(0);

  constructor(parts: ContentionFastParts) {
    this.parts = parts;
    this.system = parts.recorders.plainRecorder("system");
    this.wait = parts.recorders.plainRecorder("wait");
    this.delay = parts.recorders.plainRecorder("delay");
  }

  get present(): number {
    return this.epochs.present;
  }

  get upcoming(): number {
    return Math.min(this.parts.source.next, this.nextRoot + 1, this.ahead.size > 0 ? this.ahead.at(0) : Infinity);
  }

  get customers(): number {
    return this.epochs.dropped + this.epochs.arrived;
  }

  get effort(): number {
    return Math.max(this.customers, this.usedSlots, this.parts.source.steps);
  }

  advance(until: number): void {
    const { epochs, window } = this;
    const { source } = this.parts;
    do {
      const { arrived } = epochs;
      const first = this.sent - epochs.dropped;
      receiveBlock(epochs, source, until);
      if (window.isOpen) this.unfinished += epochs.arrived - arrived;
      if (epochs.arrived - first > this.ends.length) {
        this.starts = lengthened(this.starts, 2 * (epochs.arrived - first));
        this.ends = lengthened(this.ends, this.starts.length);
      }
      const known = Math.min(until, source.next - 1);
      for (let root = this.nextRoot; root < known; root = this.nextRoot) this.playTree(root, first);
      this.depart(known);
      this.record(epochs.arrivals.subarray(first, this.sent - epochs.dropped));
      if (window.isOpen && this.system) this.occupancy.sweep(epochs, known);
      epochs.advanceTo(known);
    } while (source.next <= until);
  }

  startMeasuring(now: number): void {
    this.window.open(now);
    this.countRates(-1, now);
  }

  stopMeasuring(now: number): void {
    this.window.close(now);
    this.countRates(1, now);
    for (const [present, slots] of this.occupancy.times()) this.system?.add(present, slots);
  }

  /** The first root slot that has a request to send. */
  private get nextRoot(): number {
    const arrival = this.epochs.arrivals[this.sent - this.epochs.dropped];
    return arrival === Infinity ? Infinity : this.parts.roots.from(arrival);
  }

  /** Entry `first` of `epochs` has place 0 in `starts` and `ends`. */
  private playTree(root: number, first: number): void {
    const { epochs, ahead, starts, ends } = this;
    const { tree, resolution } = this.parts;
    const entry = (this.sent - epochs.dropped) | 0;
    let requests = 1;
    while (epochs.arrivals[entry + requests] <= root) requests++;
    tree.play(requests);
    this.depart(root);
    const { slotOf, successes } = tree;
    const free = Math.max(this.firstFree, resolution.countBefore(root + 1));
    const treeWait = resolution.at(free) - (root + 1);
    for (let request = 0, place = entry - first; request < requests; request++, place++) {
      const collided = +(slotOf[request] > 0);
      starts[place] = root + collided * treeWait;
      ends[place] = root + 1 + collided * (resolution.at(free + slotOf[request] - collided) - root);
    }
    let success = 0;
    for (; success < requests && successes[success] === 0; success++) epochs.departures[epochs.scheduled++] = root + 1;
    for (; success < requests; success++) ahead.push(resolution.at(free + successes[success] - 1) + 1);
    this.sent += requests;
    this.usedSlots += tree.length;
    this.firstFree = free + tree.length - 1;
  }

  private depart(until: number): void {
    const { epochs, ahead } = this;
    while (ahead.size > 0 && ahead.at(0) <= until) epochs.departures[epochs.scheduled++] = ahead.shift();
  }

  private record(arrivals: Float64Array): void {
    for (const [begin, end] of this.window.stretchesOf(arrivals)) {
      const measured = arrivals.subarray(begin, end);
      this.wait?.addSpans(measured, this.starts.subarray(begin, end));
      this.delay?.addSpans(measured, this.ends.subarray(begin, end));
      this.unfinished -= end - begin;
    }
  }

  /** A rate is the difference of its counter between the two ends of the window. */
  private countRates(sign: number, now: number): void {
    const { recorders, resolution } = this.parts;
    const used = this.usedSlots - Math.max(0, this.firstFree - resolution.countBefore(now));
    recorders.plainRatio("throughput")?.add(sign * (this.customers - this.present), sign * now);
    recorders.plainRatio("utilisation")?.add(sign * used, sign * now);
  }
}
