import { type Visit, VisitLog } from "../visit-log.js";
import { assembleEventKernel, type EventOverrides } from "./assemble.js";
import type { KernelContext } from "./context.js";
import { EventObserver, type Fate } from "./observer.js";
import type { EventStationView } from "./station-view.js";
import { stepperOf } from "./stepper.js";

/** Every attempt is either refused or admitted, so those two calls begin the visits. */
class EventVisits extends EventObserver {
  private readonly log: VisitLog;
  /** The latest refusal. Unless that customer leaves in the same event, it will try again. */
  private refusal: { readonly customer: number; readonly time: number } | undefined = undefined;

  constructor(log: VisitLog) {
    super();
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
  const visits = new EventVisits(log);
  const kernel = assembleEventKernel(context, { ...overrides, observers: [visits, ...(overrides.observers ?? [])] });
  const step = stepperOf(kernel, context);
  return log.rows(() => {
    const stepped = step();
    visits.closeRefusal();
    return stepped;
  });
}
