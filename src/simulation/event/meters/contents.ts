import type { CyclePhase } from "../../../scenario/measures/measure.js";
import type { Variates } from "../../random/variates.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Station } from "../station.js";
import type { Supply } from "../supply.js";
import { Watcher } from "../watcher.js";
import type { Workload } from "../workload.js";

/** The time averages of counts, other than `system` itself. */
export class ContentsMeter extends Watcher {
  private readonly queue: Recorder | undefined;
  private readonly serving: Recorder | undefined;
  private readonly orbit: Recorder | undefined;
  private readonly byPhase: Partial<Record<CyclePhase, Recorder>>;

  constructor(supply: Supply) {
    super();
    this.queue = supply.recorder("queue");
    this.serving = supply.recorder("serving");
    this.orbit = supply.recorder("orbit");
    const selected = supply.recorders.quantities("system").filter(({ phase }) => phase !== undefined);
    this.byPhase = Object.fromEntries(selected.map((quantity) => [quantity.phase, supply.recorderOf(quantity)]));
  }

  override held(station: Station, duration: number): void {
    this.queue?.add(station.waiting, duration);
    this.serving?.add(station.serving, duration);
    this.orbit?.add(station.retries?.size ?? 0, duration);
    this.byPhase[station.phase]?.add(station.present, duration);
  }
}

/** `work` over time, and `workFound`. The workload is counted in time at `speed`. */
export class WorkMeter extends Watcher {
  private readonly workload: Workload;
  private readonly speed: number;
  private readonly work: Recorder | undefined;
  private readonly workFound: Recorder | undefined;
  private readonly uniforms: Variates;

  constructor(workload: Workload, speed: number, supply: Supply) {
    super();
    this.workload = workload;
    this.speed = speed;
    this.work = supply.recorder("work");
    this.workFound = supply.recorder("workFound");
    this.uniforms = supply.uniforms("work sampling");
  }

  /** Work falls along a line. A random point of it and its mirror image give the mean exactly, and the law without bias. */
  override held({ now }: Station, duration: number): void {
    if (!this.work) return;
    const offset = duration * this.uniforms.next();
    this.work.add(this.speed * this.workload.at(now - offset), duration / 2);
    this.work.add(this.speed * this.workload.at(now - duration + offset), duration / 2);
  }

  override observed({ now }: Station): void {
    this.work?.add(this.speed * this.workload.at(now), 1);
  }

  override arrived({ customers, now }: Station, customer: number): void {
    if (customers.measured[customer]) this.workFound?.add(this.speed * this.workload.at(now), 1);
  }
}
