import type { EventModel } from "../../scenario/model/model.js";
import { assemble } from "../event/assemble.js";
import { TURN } from "../event/calendar.js";
import type { EventKernel } from "../event/kernel.js";
import { Supply } from "../event/supply.js";
import { Workload } from "../event/workload.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";
import { Recorders } from "../recorders/recorders.js";
import { objectsIn } from "./checkpoints.js";
import { type Inflow, inflowOf } from "./event-arrivals.js";
import { EventCounter } from "./event-counter.js";
import { EventServices } from "./event-services.js";
import { GAUGE, type Path, type PathPlan } from "./path.js";
import { fullBatch, isMemoryless, Remainder, ServiceLaws, Unveiling } from "./remainder.js";
import { isTime, type Target } from "./target.js";
import { Waiters } from "./waiters.js";

/** The size of the next group, drawn ahead so that it can be unveiled. */
class NextGroup extends Unveiling {
  size = 0;

  constructor(sizes: Remainder) {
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
export class EventPath implements Path {
  hits = 0;
  exposure = 0;
  readonly gauges: number;
  readonly shared: readonly (object | undefined)[];
  private readonly target: Target;
  private readonly kernel: EventKernel;
  private readonly inflow: Inflow;
  private readonly group: NextGroup | undefined;
  private readonly services: EventServices;
  private readonly counter: EventCounter;
  private readonly waiters: Waiters | undefined;
  private readonly workload: Workload | undefined;
  private readonly batch: number;
  /** Patience and the delays of retries, where they have no memory. */
  private readonly clocks: readonly { turn: number; times: Variates }[];

  constructor(model: EventModel, streams: Streams, { target, pace, warmup }: PathPlan) {
    const supply = new Supply(model, streams, new Recorders({ measures: [], distributions: [] }));
    const laws = new ServiceLaws(model.server.time, streams);
    this.target = target;
    this.batch = fullBatch(model);
    this.inflow = inflowOf(supply);
    this.group = model.group && new NextGroup(new Remainder(model.group, streams, "groups"));
    this.services = new EventServices(supply, laws);
    this.waiters = isTime(target) ? new Waiters(model, target, pace) : undefined;
    this.gauges = this.waiters ? 4 : 2;
    this.counter = new EventCounter(target, this.services, this.waiters);
    this.workload = model.queue.workLimit === undefined ? undefined : new Workload();
    this.clocks = [
      { turn: TURN.patience, law: model.queue.patience },
      { turn: TURN.retry, law: model.queue.retry?.after },
    ].flatMap(({ turn, law }) =>
      law && isMemoryless(law) ? [{ turn, times: supply.times(`turn ${turn}`, law) }] : [],
    );
    this.kernel = assemble(supply, {
      source: this.inflow.source,
      work: this.services,
      groupSizes: this.group,
      watchers: [this.services, this.counter, ...(this.workload ? [this.workload] : [])],
    });
    this.shared = [...objectsIn(model), ...supply.shared, target, laws, this.clocks, this.group?.sizes];
    while (this.kernel.station.unitNow < warmup && this.step());
  }

  get customers(): number {
    return this.kernel.customers;
  }

  step(): boolean {
    const { kernel, inflow, group, counter } = this;
    const { station } = kernel;
    const next = Math.min(kernel.upcoming, inflow.nextSwitch, this.nextLook());
    if (next === Infinity) return false;
    this.hold(next);
    if (group && inflow.source.next === next && station.pool.next > next && group.hasMore(group.size)) {
      station.now = next;
      group.showMore();
    } else {
      if (inflow.nextSwitch === next) inflow.switch();
      kernel.advance(next);
    }
    this.hits = counter.hits;
    this.exposure = counter.exposure;
    return true;
  }

  read(gauges: Float64Array): void {
    const { station } = this.kernel;
    const { waiting, serving, pool, now, retries } = station;
    const { waiters, services, workload, group } = this;
    const inLine = waiting - (waiters?.behind ?? 0) + (group?.known ?? 0);
    const remaining = services.remaining(station);
    const work = workload ? workload.at(now) / services.meanTime : inLine + remaining * this.batch;
    const coming = this.inflow.prospect(now) * (group?.sizes.law.mean ?? 1) + (retries?.size ?? 0);
    gauges[GAUGE.count] = inLine + (this.target.name === "system" ? serving : pool.busy);
    gauges[GAUGE.forecast] = work + coming;
    waiters?.read(gauges, now, (remaining * services.meanTime) / station.servers);
  }

  redraw(): number {
    const { station } = this.kernel;
    this.group?.redraw();
    if (!this.group?.known) this.inflow.redraw(station);
    for (const { turn, times } of this.clocks) station.calendar.move(turn, () => station.now + times.next());
    if (!this.services.redraws) return 0;
    this.services.redraw(station);
    return station.pool.busy;
  }

  /** A wait that grows in silence is looked at now and then. */
  private nextLook(): number {
    const { pool, now } = this.kernel.station;
    return this.waiters && this.services.redraws && pool.busy > 0 ? now + this.services.meanTime : Infinity;
  }

  private hold(until: number): void {
    const { counter, target } = this;
    const { waiting, present, now } = this.kernel.station;
    const inTime = target.name === "system" || target.name === "queue";
    counter.exposure = inTime ? until - now : 0;
    counter.hits = (target.name === "system" ? present : waiting) > target.limit ? counter.exposure : 0;
  }
}
