import { classCount, common } from "../../scenario/model/classes.js";
import type { EventModel } from "../../scenario/model/model.js";
import { largestBatch } from "../../scenario/model/servers.js";
import { assembleEventKernel } from "../event/assemble.js";
import { ReplicationContext } from "../event/context.js";
import { EVENT_PRIORITY } from "../event/event-list.js";
import type { EventKernel } from "../event/kernel.js";
import { WorkloadTracker } from "../event/meters/workload.js";
import { EventClock } from "../event/time/clock.js";
import type { TimeDraws } from "../event/time/draws.js";
import { checkSplittingResolution } from "../event/time/resolution.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";
import { Recorders } from "../recorders/recorders.js";
import { objectsIn } from "./checkpoints.js";
import { type EventInflow, eventInflow } from "./event-arrivals.js";
import { EventCounter } from "./event-counter.js";
import { EventServices } from "./event-services.js";
import { SequentialGroupSampler } from "./group-sampler.js";
import { isMemoryless, ResidualDistribution } from "./residual.js";
import { ServiceLaws } from "./service-laws.js";
import { isTime, type SplittingTarget } from "./target.js";
import { IMPORTANCE, type Trajectory, type TrajectoryOptions } from "./trajectory.js";
import { WaitingCustomers } from "./waiting-customers.js";

/** The size of the next group, drawn ahead so that it can be revealed in steps. */
class NextGroup extends SequentialGroupSampler {
  size = 0;

  constructor(sizes: ResidualDistribution) {
    super(sizes);
    this.size = sizes.next();
  }

  next(): number {
    const { size } = this;
    this.known = 0;
    this.redraw();
    return size;
  }

  redraw(): void {
    this.size = this.known > 0 ? this.redrawn() : this.sizes.next();
  }
}

/** The event kernel under splitting. */
export class EventTrajectory implements Trajectory {
  hits = 0;
  exposure = 0;
  readonly functionCount: number;
  readonly shared: readonly (object | undefined)[];
  private readonly target: SplittingTarget;
  private readonly kernel: EventKernel;
  private readonly inflow: EventInflow;
  private readonly group: NextGroup | undefined;
  private readonly services: EventServices;
  private readonly counter: EventCounter;
  private readonly waitingCustomers: WaitingCustomers | undefined;
  private readonly workload: WorkloadTracker | undefined;
  private readonly batch: number;
  /** The patience and the time until a retrial, where they are memoryless and so can be redrawn. */
  private readonly clocks: readonly { priority: number; times: Variates }[];

  constructor(model: EventModel, streams: Streams, { target, timePerCustomer, warmup }: TrajectoryOptions) {
    const context = new ReplicationContext(model, streams, new Recorders());
    const laws = new ServiceLaws(common(model.server.time), streams);
    this.target = target;
    this.batch = largestBatch(model);
    this.inflow = eventInflow(context);
    this.group = model.group && new NextGroup(new ResidualDistribution(model.group, streams, "groups"));
    this.services = new EventServices(context, laws);
    this.waitingCustomers = isTime(target) ? new WaitingCustomers(model, target, timePerCustomer) : undefined;
    this.functionCount = this.waitingCustomers ? 4 : 2;
    this.counter = new EventCounter(target, this.services, this.waitingCustomers);
    this.workload = model.queue.workLimit === undefined ? undefined : new WorkloadTracker();
    this.clocks = [
      { priority: EVENT_PRIORITY.reneging, law: model.queue.patience, stream: "turn 1" },
      { priority: EVENT_PRIORITY.retrial, law: model.queue.retry?.after, stream: "turn 2" },
    ].flatMap(({ priority, law, stream }) =>
      law && isMemoryless(common(law)) ? [{ priority, times: context.tickStreams.times(stream, common(law)) }] : [],
    );
    this.kernel = assembleEventKernel(context, {
      // The importance functions hold times of their own, so the origin stays where it is.
      clock: new EventClock(Infinity),
      longestList: 0,
      source: this.inflow.source,
      work: new Array<TimeDraws>(classCount(model)).fill(this.services),
      groupSizes: this.group,
      observers: [this.services, this.counter, ...(this.workload ? [this.workload] : [])],
    });
    this.shared = [...objectsIn(model), ...context.cache.objects, target, laws, this.clocks, this.group?.sizes];
    while (this.kernel.station.unitNow < warmup && this.step());
  }

  get customers(): number {
    return this.kernel.customers;
  }

  step(): boolean {
    const { kernel, group, counter } = this;
    const { events } = kernel;
    const next = Math.min(kernel.upcoming, this.nextInspection());
    if (next === Infinity) return false;
    checkSplittingResolution(this.services.meanTime, next);
    this.hold(next);
    if (group && events.next === next && events.nextPriority === EVENT_PRIORITY.arrival && group.hasMore(group.size)) {
      events.clock.now = next;
      group.revealMore();
    } else kernel.advance(next);
    this.hits = counter.hits;
    this.exposure = counter.exposure;
    return true;
  }

  read(importance: Float64Array): void {
    const { station } = this.kernel;
    const { waiting, serving, busy, now, orbit } = station;
    const { waitingCustomers, services, workload, group } = this;
    const inQueue = waiting - (waitingCustomers?.behind ?? 0) + (group?.known ?? 0);
    const remaining = services.remaining(station);
    const work = workload ? workload.at(now) / services.meanTime : inQueue + remaining * this.batch;
    const coming =
      this.inflow.expectedExcess(this.kernel.streams[0]) * (group?.sizes.law.mean ?? 1) + (orbit?.size ?? 0);
    importance[IMPORTANCE.count] = inQueue + (this.target.name === "system" ? serving : busy);
    importance[IMPORTANCE.forecast] = work + coming;
    waitingCustomers?.read(importance, now, (remaining * services.meanTime) / station.count);
  }

  redraw(): number {
    const { station, events, streams } = this.kernel;
    this.group?.redraw();
    if (!this.group?.known) this.inflow.redraw(streams[0], station);
    for (const { priority, times } of this.clocks) {
      for (const event of events.pending())
        if (event.priority === priority) events.reschedule(event.handle, station.now + times.next());
    }
    if (!this.services.redraws) return 0;
    this.services.redraw(station);
    return station.busy;
  }

  /**
   * The next time at which the importance is read though no event is due. During a long service the waits grow without
   * any event, so they are read once every mean service time, which lets the trajectory split on the way.
   */
  private nextInspection(): number {
    const { busy, now } = this.kernel.station;
    return this.waitingCustomers && this.services.redraws && busy > 0 ? now + this.services.meanTime : Infinity;
  }

  private hold(until: number): void {
    const { counter, target } = this;
    const { waiting, present, now } = this.kernel.station;
    const inTime = target.name === "system" || target.name === "queue";
    counter.exposure = inTime ? until - now : 0;
    counter.hits = (target.name === "system" ? present : waiting) > target.limit ? counter.exposure : 0;
  }
}
