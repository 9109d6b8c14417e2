import type { SlottedModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { IndependentSource } from "../slotted/arrivals/independent.js";
import { type SlotSource, slotArrivals } from "../slotted/arrivals/index.js";
import { assemble } from "../slotted/assemble.js";
import { MarkovLink } from "../slotted/availability.js";
import type { SlotKernel } from "../slotted/kernel.js";
import { objectsIn } from "./checkpoints.js";
import { GAUGE, type Path, type PathPlan } from "./path.js";
import { fullBatch, Remainder, ServiceLaws, Unveiling } from "./remainder.js";
import { type SlotInflow, slotInflow } from "./slotted-arrivals.js";
import { SlottedCounter } from "./slotted-counter.js";
import { SlottedServices } from "./slotted-services.js";
import { surplusOf } from "./surplus.js";
import { isTime, type Target } from "./target.js";
import { Waiters } from "./waiters.js";

/** The slot kernel under splitting. The kernel would draw a whole outage ahead, so the line is worked from here. */
export class SlottedPath implements Path {
  hits = 0;
  exposure = 0;
  readonly gauges: number;
  readonly shared: readonly (object | undefined)[];
  private now = 0;
  private readonly target: Target;
  private readonly kernel: SlotKernel;
  private readonly source: SlotSource;
  private readonly unveiling: Unveiling | undefined;
  private readonly services: SlottedServices;
  private readonly counter: SlottedCounter;
  private readonly waiters: Waiters | undefined;
  private readonly link: MarkovLink | undefined;
  /** The slot that the line was last asked about. */
  private asked = 1;
  private readonly inflow: SlotInflow;
  /** The customers that a server will fall behind, by the state of the line. */
  private readonly shortfall: (state: number) => number;
  private readonly redrawsServices: boolean;
  private readonly batch: number;
  private readonly serviceTime: number;

  constructor(model: SlottedModel, streams: Streams, { target, pace, warmup }: PathPlan) {
    const { availability, ...server } = model.server;
    const laws = new ServiceLaws(server.time, streams);
    const atDeparture = availability !== undefined && target.name === "delay";
    const recorders = new Recorders({ measures: [], distributions: [] });
    this.target = target;
    this.batch = fullBatch(model);
    this.serviceTime = laws.ofSize(this.batch).law.mean;
    this.redrawsServices = laws.ofSize(this.batch).needsRedrawing && !atDeparture;
    this.source = slotArrivals(model.arrivals, streams);
    this.unveiling =
      model.arrivals.process === "independent"
        ? new Unveiling(new Remainder(model.arrivals.count, streams, "groups"))
        : undefined;
    this.services = new SlottedServices(laws);
    this.waiters = isTime(target) ? new Waiters(model, target, pace) : undefined;
    this.gauges = this.waiters ? 4 : 2;
    this.counter = new SlottedCounter({ target, services: this.services, laws, waiters: this.waiters, atDeparture });
    this.link = availability && new MarkovLink(availability, streams);
    this.inflow = slotInflow(model, this.source, streams);
    const losses = availability?.up.map((up) => (-up * this.batch) / this.serviceTime);
    const shortfalls = availability && losses ? surplusOf(availability.transitions, losses) : [0];
    this.shortfall = (state) => shortfalls[state];
    const parts = { arrivals: this.source, times: this.services, watchers: [this.counter] };
    this.kernel = assemble({ ...model, server }, streams, recorders, parts);
    this.shared = [...objectsIn(model), target, laws, this.unveiling?.sizes, this.link?.powers];
    while (this.now < warmup && this.step());
  }

  get customers(): number {
    return this.kernel.customers;
  }

  step(): boolean {
    const { kernel, source, unveiling, counter } = this;
    const next = Math.min(kernel.upcoming, this.nextLook());
    if (next === Infinity) return false;
    counter.hits = 0;
    counter.exposure = 0;
    if (source.next === next && unveiling?.hasMore(source.count)) {
      this.services.clock += next - 1 - this.now;
      this.hold(next - 1);
      unveiling.showMore();
    } else {
      this.work(next);
      this.hold(next);
      kernel.advance(next);
      if (this.link) counter.seeOff(next);
      if (unveiling) unveiling.known = 0;
    }
    this.hits = counter.hits;
    this.exposure = counter.exposure;
    return true;
  }

  read(gauges: Float64Array): void {
    const { waiting, serving, servers } = this.kernel.station;
    const { batch, now, waiters, link } = this;
    const inLine = waiting - (waiters?.behind ?? 0);
    // The part of a service that is left: all of it, unless it is drawn for good.
    const services = this.redrawsServices ? servers.busy : this.services.remaining / this.serviceTime;
    const known = this.unveiling?.known ?? 0;
    const group = known > 0 ? Math.max(0, known - (servers.busy * batch) / this.serviceTime) : 0;
    const shortfall = link ? servers.count * this.shortfall(link.state) : 0;
    gauges[GAUGE.count] = inLine + (this.target.name === "system" ? serving : servers.busy) + Math.floor(group);
    gauges[GAUGE.forecast] = inLine + services * batch + group + this.inflow.prospect(now) + shortfall;
    waiters?.read(gauges, now, ((services + shortfall / batch) * this.serviceTime) / servers.count);
  }

  redraw(): number {
    const { source, unveiling, now } = this;
    const { servers } = this.kernel.station;
    if (unveiling?.known && source instanceof IndependentSource) source.count = unveiling.redrawn();
    else this.inflow.redraw(now);
    this.link?.redraw(this.asked);
    if (!this.redrawsServices) return 0;
    this.services.reschedule(servers, now, true);
    return servers.busy;
  }

  /** The line is asked about every slot of a service, and a wait that grows in silence is looked at now and then. */
  private nextLook(): number {
    if (this.kernel.station.servers.busy === 0) return Infinity;
    if (this.link) return this.now + 1;
    return this.waiters && this.redrawsServices ? this.now + Math.ceil(this.serviceTime) : Infinity;
  }

  private work(until: number): void {
    const { link, services } = this;
    const { servers } = this.kernel.station;
    if (link && servers.busy > 0) {
      this.asked = until;
      if (!link.worksIn(until)) {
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
