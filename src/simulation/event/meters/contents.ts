import type { Variates } from "../../random/variates.js";
import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver } from "../observer.js";
import type { EventStationView } from "../station-view.js";
import type { ClassSums } from "../time/tick-recorders.js";
import type { WorkloadTracker } from "./workload.js";

/** The time averages of the counts of all classes together, other than `system` itself, and `down`. */
export class EventContentsMeter extends EventObserver {
  private readonly queue: Recorder | undefined;
  private readonly serving: Recorder | undefined;
  private readonly orbit: Recorder | undefined;
  private readonly down: RatioSums | undefined;

  /** The counts of several replicas are summed, which is left to `EventClassMeter`. */
  constructor({ tickRecorders }: ReplicationContext, replicas: number) {
    super();
    [this.queue, this.serving, this.orbit] = ["queue", "serving", "orbit"].map((name) =>
      replicas === 1 ? tickRecorders.recorder(name) : undefined,
    );
    this.down = tickRecorders.ratio("down");
  }

  get isNeeded(): boolean {
    return Boolean(this.queue ?? this.serving ?? this.orbit ?? this.down);
  }

  override held(station: EventStationView, duration: number): void {
    this.queue?.add(station.waiting, duration);
    this.serving?.add(station.serving, duration);
    this.orbit?.add(station.orbit?.size ?? 0, duration);
    this.down?.add((station.servers.down ?? 0) * duration, station.count * duration);
  }
}

/** `work` over time, and `workFound`. The workload is counted in time at `speed`. */
export class WorkMeter extends EventObserver {
  private readonly workload: WorkloadTracker;
  private readonly speed: number;
  private readonly work: Recorder | undefined;
  private readonly workFound: ClassSums | undefined;
  private readonly uniforms: Variates;

  constructor(workload: WorkloadTracker, speed: number, context: ReplicationContext) {
    super();
    this.workload = workload;
    this.speed = speed;
    this.work = context.tickRecorders.recorder("work");
    this.workFound = context.tickRecorders.byClass("workFound");
    this.uniforms = context.tickStreams.uniforms("work sampling");
  }

  /**
   * The workload falls linearly between events. Recording it at a uniform random time and at the antithetic time gives
   * the mean exactly, and the distribution without bias.
   */
  override held({ now }: EventStationView, duration: number): void {
    if (!this.work) return;
    const offset = duration * this.uniforms.next();
    this.work.add(this.speed * this.workload.at(now - offset), duration / 2);
    this.work.add(this.speed * this.workload.at(now - duration + offset), duration / 2);
  }

  override observed({ now }: EventStationView): void {
    this.work?.add(this.speed * this.workload.at(now), 1);
  }

  override arrived({ customers, now }: EventStationView, customer: number): void {
    if (customers.measured[customer])
      this.workFound?.add(customers.classIndex[customer], this.speed * this.workload.at(now), 1);
  }
}
