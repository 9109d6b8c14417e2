import type { Kernel } from "../kernel.js";
import type { RatioSums, Recorder } from "../recorders/recorder.js";
import type { Recorders } from "../recorders/recorders.js";
import type { SlotSource } from "../slotted/arrivals/index.js";
import type { MeasurementWindow } from "../window.js";
import type { AccessMechanism } from "./access.js";
import type { RequestTracker } from "./requests.js";

export interface ContentionParts {
  readonly source: SlotSource;
  readonly access: AccessMechanism;
  readonly requests: RequestTracker;
  readonly recorders: Recorders;
  readonly window: MeasurementWindow;
}

/** The contention channel. At the end of a slot its successes leave, and then its arrivals come to the gate. */
export class ContentionKernel implements Kernel {
  readonly source: SlotSource;
  readonly access: AccessMechanism;
  readonly requests: RequestTracker;
  private readonly window: MeasurementWindow;
  private readonly system: Recorder | undefined;
  private readonly throughput: RatioSums | undefined;
  private readonly utilisation: RatioSums | undefined;
  private readonly treeRate: RatioSums | undefined;
  private now = 0;
  private played = 0;

  constructor({ source, access, requests, recorders, window }: ContentionParts) {
    this.source = source;
    this.access = access;
    this.requests = requests;
    this.window = window;
    this.system = recorders.plainRecorder("system");
    this.throughput = recorders.plainRatio("throughput");
    this.utilisation = recorders.plainRatio("utilisation");
    this.treeRate = recorders.plainRatio("treeRate");
  }

  /** With `tree.work` there are no requests, and the trees stand in for them. */
  get present(): number {
    return Math.max(this.requests.arrived - this.requests.succeeded, this.access.pending);
  }

  get upcoming(): number {
    return Math.min(this.access.next + 1, this.source.next);
  }

  get unfinished(): number {
    return this.requests.unfinished + this.access.unfinished;
  }

  get customers(): number {
    return Math.max(this.requests.arrived, this.access.trees);
  }

  get effort(): number {
    return Math.max(this.requests.arrived, this.played, this.source.steps);
  }

  advance(until: number): void {
    const { source, access, requests } = this;
    for (let time = this.upcoming; time <= until; time = this.upcoming) {
      this.passTime(time);
      if (access.next + 1 === time) {
        access.play();
        this.played++;
      }
      if (source.next === time) {
        requests.admit(source.count, time);
        source.advance();
        this.catchUp();
      }
    }
    this.passTime(until);
    this.catchUp();
  }

  startMeasuring(now: number): void {
    this.window.open(now);
    this.countRates(-1);
  }

  stopMeasuring(now: number): void {
    this.window.close(now);
    this.countRates(1);
  }

  private passTime(time: number): void {
    const { requests, now } = this;
    if (this.window.isOpen && time > now) this.system?.add(requests.arrived - requests.succeeded, time - now);
    this.now = time;
  }

  private catchUp(): void {
    if (this.access.next === Infinity) this.access.catchUp(this.now);
  }

  /** A rate is the difference of its counter between the two ends of the window. */
  private countRates(sign: number): void {
    const time = sign * this.now;
    this.throughput?.add(sign * this.requests.succeeded, time);
    this.utilisation?.add(sign * this.requests.usedSlots, time);
    this.treeRate?.add(sign * this.access.trees, time);
  }
}
