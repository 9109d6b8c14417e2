import { common } from "../../scenario/model/classes.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import { largestBatch } from "../../scenario/model/servers.js";
import type { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { IndependentSource } from "../slotted/arrivals/independent.js";
import { type SlotSource, slotArrivals } from "../slotted/arrivals/index.js";
import { assembleSlotKernel, type SlottedOverrides } from "../slotted/assemble.js";
import { MarkovAvailability } from "../slotted/availability.js";
import type { SlotKernel } from "../slotted/kernel.js";
import { objectsIn } from "./checkpoints.js";
import { SequentialGroupSampler } from "./group-sampler.js";
import { relativeValues } from "./relative-values.js";
import { ResidualDistribution } from "./residual.js";
import { ServiceLaws } from "./service-laws.js";
import { type SlotInflow, slotInflow } from "./slotted-arrivals.js";
import { SlottedCounter } from "./slotted-counter.js";
import { SlottedServices } from "./slotted-services.js";
import { isTime, type SplittingTarget } from "./target.js";
import { IMPORTANCE, type Trajectory, type TrajectoryOptions } from "./trajectory.js";
import { WaitingCustomers } from "./waiting-customers.js";

/**
 * The slot kernel under splitting. The kernel would draw a whole outage ahead, so the availability is simulated here
 * instead, slot by slot.
 */
export class SlottedTrajectory implements Trajectory {
  hits = 0;
  exposure = 0;
  readonly functionCount: number;
  readonly shared: readonly (object | undefined)[];
  private now = 0;
  private readonly target: SplittingTarget;
  private readonly kernel: SlotKernel;
  private readonly source: SlotSource;
  private readonly groupSampler: SequentialGroupSampler | undefined;
  private readonly services: SlottedServices;
  private readonly counter: SlottedCounter;
  private readonly waitingCustomers: WaitingCustomers | undefined;
  private readonly availability: MarkovAvailability | undefined;
  /** The latest slot whose availability has been drawn. */
  private lastSlotAsked = 1;
  private readonly inflow: SlotInflow;
  /** The expected number of customers by which a server will fall behind, by the state of the availability chain. */
  private readonly shortfall: (state: number) => number;
  private readonly redrawsServices: boolean;
  private readonly batch: number;
  private readonly serviceTime: number;

  constructor(model: SlottedModel, streams: Streams, { target, timePerCustomer, warmup }: TrajectoryOptions) {
    const { availability, ...server } = model.server;
    const laws = new ServiceLaws(common(server.time), streams);
    const atDeparture = availability !== undefined && target.name === "delay";
    const recorders = new Recorders();
    this.target = target;
    this.batch = largestBatch(model);
    this.serviceTime = laws.ofSize(this.batch).law.mean;
    this.redrawsServices = laws.ofSize(this.batch).needsRedrawing && !atDeparture;
    this.source = slotArrivals(model.arrivals, streams);
    this.groupSampler =
      model.arrivals.process === "independent"
        ? new SequentialGroupSampler(new ResidualDistribution(model.arrivals.count, streams, "groups"))
        : undefined;
    this.services = new SlottedServices(laws);
    this.waitingCustomers = isTime(target) ? new WaitingCustomers(model, target, timePerCustomer) : undefined;
    this.functionCount = this.waitingCustomers ? 4 : 2;
    this.counter = new SlottedCounter({
      target,
      services: this.services,
      laws,
      waitingCustomers: this.waitingCustomers,
      atDeparture,
    });
    this.availability = availability && new MarkovAvailability(availability, streams);
    this.inflow = slotInflow(model, this.source, streams);
    const losses = availability?.up.map((up) => (-up * this.batch) / this.serviceTime);
    const shortfalls = availability && losses ? relativeValues(availability.transitions, losses) : [0];
    this.shortfall = (state) => shortfalls[state];
    const parts: SlottedOverrides = { arrivals: this.source, timesOf: () => this.services, observers: [this.counter] };
    this.kernel = assembleSlotKernel({ ...model, server }, streams, recorders, parts);
    this.shared = [...objectsIn(model), target, laws, this.groupSampler?.sizes, this.availability?.powers];
    while (this.now < warmup && this.step());
  }

  get customers(): number {
    return this.kernel.customers;
  }

  step(): boolean {
    const { kernel, source, groupSampler, counter } = this;
    const next = Math.min(kernel.upcoming, this.nextInspection());
    if (next === Infinity) return false;
    counter.hits = 0;
    counter.exposure = 0;
    if (source.next === next && groupSampler?.hasMore(source.count)) {
      this.services.clock += next - 1 - this.now;
      this.hold(next - 1);
      groupSampler.revealMore();
    } else {
      this.work(next);
      this.hold(next);
      kernel.advance(next);
      if (this.availability) counter.countDepartures(next);
      if (groupSampler) groupSampler.known = 0;
    }
    this.hits = counter.hits;
    this.exposure = counter.exposure;
    return true;
  }

  read(importance: Float64Array): void {
    const { waiting, serving, servers } = this.kernel.station;
    const { batch, now, waitingCustomers, availability } = this;
    const inQueue = waiting - (waitingCustomers?.behind ?? 0);
    // The work left in service, in mean service times. A service that copies redraw counts as a whole one.
    const services = this.redrawsServices ? servers.busy : this.services.remaining / this.serviceTime;
    const known = this.groupSampler?.known ?? 0;
    const group = known > 0 ? Math.max(0, known - (servers.busy * batch) / this.serviceTime) : 0;
    const shortfall = availability ? servers.count * this.shortfall(availability.state) : 0;
    importance[IMPORTANCE.count] =
      inQueue + (this.target.name === "system" ? serving : servers.busy) + Math.floor(group);
    importance[IMPORTANCE.forecast] = inQueue + services * batch + group + this.inflow.expectedExcess(now) + shortfall;
    waitingCustomers?.read(importance, now, ((services + shortfall / batch) * this.serviceTime) / servers.count);
  }

  redraw(): number {
    const { source, groupSampler, now } = this;
    const { servers } = this.kernel.station;
    if (groupSampler?.known && source instanceof IndependentSource) source.count = groupSampler.redrawn();
    else this.inflow.redraw(now);
    this.availability?.redraw(this.lastSlotAsked);
    if (!this.redrawsServices) return 0;
    this.services.reschedule(servers, now, true);
    return servers.busy;
  }

  /**
   * The next boundary at which to stop though no event is due. Availability is drawn in every slot of a service. During
   * a long service the waits grow without any event, so the importance is read once every mean service time.
   */
  private nextInspection(): number {
    if (this.kernel.station.servers.busy === 0) return Infinity;
    if (this.availability) return this.now + 1;
    return this.waitingCustomers && this.redrawsServices ? this.now + Math.ceil(this.serviceTime) : Infinity;
  }

  private work(until: number): void {
    const { availability, services } = this;
    const { servers } = this.kernel.station;
    if (availability && servers.busy > 0) {
      this.lastSlotAsked = until;
      if (!availability.isUp(until)) {
        services.reschedule(servers, until, false);
        return;
      }
    }
    services.clock += until - this.now;
  }

  private hold(until: number): void {
    const { counter, target } = this;
    if (target.name === "system" || target.name === "queue") {
      const { waiting, present } = this.kernel.station;
      counter.exposure = until - this.now;
      if ((target.name === "system" ? present : waiting) > target.limit) counter.hits = counter.exposure;
    }
    this.now = until;
  }
}
