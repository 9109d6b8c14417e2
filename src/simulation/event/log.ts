import { type Visit, VisitLog } from "../visit-log.js";
import { assembleEventKernel, type EventOverrides } from "./assemble.js";
import type { KernelContext } from "./context.js";
import { EventObserver, type Fate } from "./observer.js";
import type { EventStationView } from "./station-view.js";
import { budgetedStepperOf } from "./stepper.js";
import { baseSpeed } from "./timebase.js";

/** Every attempt is either refused or admitted, so those two calls begin the visits. */
class EventVisits extends EventObserver {
  private readonly log: VisitLog;
  /** The base speed of each station, by its name. */
  private readonly speeds: ReadonlyMap<string | undefined, number>;
  /** The latest refusal. Unless that customer leaves in the same event, it will try again. */
  private refusal: { readonly customer: number; readonly time: number } | undefined = undefined;

  constructor(log: VisitLog, model: KernelContext["model"]) {
    super();
    const stations = model.kind === "network" ? model.stations : [{ name: undefined, server: model.server }];
    this.speeds = new Map(stations.map((station) => [station.name, baseSpeed(station)]));
    this.log = log;
  }

  override admitted({ customers, unitNow, name }: EventStationView, customer: number): void {
    this.closeRefusal();
    const number = customers.number[customer];
    this.log.arrived(customer, number, customers.classIndex[customer], unitNow, number, name);
  }

  override refused(station: EventStationView, customer: number): void {
    this.admitted(station, customer);
    this.refusal = { customer, time: station.unitNow };
  }

  override started({ unitNow }: EventStationView, customer: number): void {
    this.log.started(customer, unitNow);
  }

  override serviceBegan({ customers, name, ticks }: EventStationView, first: number, size: number): void {
    const work = (customers.work[first] * (this.speeds.get(name) as number)) / ticks;
    for (let i = 0, member = first; i < size; i++, member = customers.next[member]) this.log.worksOn(member, work);
  }

  override displaced({ unitNow }: EventStationView, customer: number): void {
    this.log.report(customer, unitNow, "displaced");
  }

  override resumed({ unitNow }: EventStationView, customer: number): void {
    this.log.report(customer, unitNow, "resumed");
  }

  override left({ unitNow }: EventStationView, customer: number, fate: Fate): void {
    if (this.refusal?.customer === customer) this.refusal = undefined;
    this.log.ended(customer, unitNow, fate);
  }

  closeRefusal(): void {
    if (this.refusal) this.log.ended(this.refusal.customer, this.refusal.time, "retried");
    this.refusal = undefined;
  }
}

/** The first visits of one path from the empty system. `observe` does not end it. */
export function eventLog(context: KernelContext, count: number, overrides: EventOverrides): Iterable<Visit> {
  const log = new VisitLog(context.model, count, overrides.onEvent);
  const visits = new EventVisits(log, context.model);
  const kernel = assembleEventKernel(context, { ...overrides, observers: [visits, ...(overrides.observers ?? [])] });
  const step = budgetedStepperOf(kernel, context);
  return log.rows(() => {
    const stepped = step();
    visits.closeRefusal();
    return stepped;
  });
}
