import { lengthened } from "../../collections/lengthened.js";
import { Ring } from "../../collections/ring.js";
import type { Kernel } from "../../kernel.js";
import { Ledger } from "../../ledger.js";
import { Occupancy } from "../../occupancy.js";
import type { BlockRecorder, Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { SlotSource } from "../../slotted/arrivals/source.js";
import { receiveBlock } from "../../slotted/express/receive.js";
import { Window } from "../../window.js";
import type { Recurring } from "../recurring.js";
import type { BlockedTree } from "./tree.js";

export interface StaticParts {
  readonly source: SlotSource;
  readonly tree: BlockedTree;
  readonly roots: Recurring;
  /** The slots that trees take in turn after their roots. */
  readonly resolution: Recurring;
  readonly recorders: Recorders;
}

/**
 * The tuned path for static access. There a tree's course does not depend on when it gets its slots, so it is
 * played whole at its root. Given the same streams it gives the same tallies as `ContentionKernel`, in less time.
 */
export class StaticKernel implements Kernel {
  unfinished = 0;
  private readonly parts: StaticParts;
  private readonly ledger = new Ledger();
  private readonly occupancy = new Occupancy(true);
  private readonly window = new Window();
  private readonly system: Recorder | undefined;
  private readonly wait: BlockRecorder | undefined;
  private readonly delay: BlockRecorder | undefined;
  /** The requests that have been in a root, dropped entries included. */
  private sent = 0;
  /** The slots given to roots and trees, and the number of the first resolution slot that is still free. */
  private usedSlots = 0;
  private firstFree = 0;
  /** Departures that a root may yet precede. */
  private readonly ahead = new Ring();
  /** When the requests sent in one block end their wait, and when they leave. */
  private starts = new Float64Array(0);
  private ends = new Float64Array(0);

  constructor(parts: StaticParts) {
    this.parts = parts;
    this.system = parts.recorders.plainRecorder("system");
    this.wait = parts.recorders.plainRecorder("wait");
    this.delay = parts.recorders.plainRecorder("delay");
  }

  get present(): number {
    return this.ledger.present;
  }

  get upcoming(): number {
    return Math.min(this.parts.source.next, this.nextRoot + 1, this.ahead.size > 0 ? this.ahead.at(0) : Infinity);
  }

  get customers(): number {
    return this.ledger.dropped + this.ledger.arrived;
  }

  get effort(): number {
    return Math.max(this.customers, this.usedSlots, this.parts.source.steps);
  }

  advance(until: number): void {
    const { ledger, window } = this;
    const { source } = this.parts;
    do {
      const { arrived } = ledger;
      const first = this.sent - ledger.dropped;
      receiveBlock(ledger, source, until);
      if (window.isOpen) this.unfinished += ledger.arrived - arrived;
      if (ledger.arrived - first > this.ends.length) {
        this.starts = lengthened(this.starts, 2 * (ledger.arrived - first));
        this.ends = lengthened(this.ends, this.starts.length);
      }
      const known = Math.min(until, source.next - 1);
      for (let root = this.nextRoot; root < known; root = this.nextRoot) this.playTree(root, first);
      this.depart(known);
      this.record(ledger.arrivals.subarray(first, this.sent - ledger.dropped));
      if (window.isOpen && this.system) this.occupancy.sweep(ledger, known);
      ledger.pass(known);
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

  /** The first that has a request to send. */
  private get nextRoot(): number {
    const arrival = this.ledger.arrivals[this.sent - this.ledger.dropped];
    return arrival === Infinity ? Infinity : this.parts.roots.from(arrival);
  }

  /** Entry `first` of the ledger has place 0 in `starts` and `ends`. */
  private playTree(root: number, first: number): void {
    const { ledger, ahead, starts, ends } = this;
    const { tree, resolution } = this.parts;
    const entry = (this.sent - ledger.dropped) | 0;
    let requests = 1;
    while (ledger.arrivals[entry + requests] <= root) requests++;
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
    for (; success < requests && successes[success] === 0; success++) ledger.departures[ledger.scheduled++] = root + 1;
    for (; success < requests; success++) ahead.push(resolution.at(free + successes[success] - 1) + 1);
    this.sent += requests;
    this.usedSlots += tree.length;
    this.firstFree = free + tree.length - 1;
  }

  private depart(until: number): void {
    const { ledger, ahead } = this;
    while (ahead.size > 0 && ahead.at(0) <= until) ledger.departures[ledger.scheduled++] = ahead.shift();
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
