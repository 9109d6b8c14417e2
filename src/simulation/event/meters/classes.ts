/** The time averages of single classes. Each is recorded only when its own class changes. */
import { classCount } from "../../../scenario/model/classes.js";
import { NOBODY } from "../../collections/arrival-order.js";
import type { NumberColumn } from "../../collections/column.js";
import type { ReplicationContext } from "../context.js";
import type { Customers } from "../customers.js";
import { EventObserver, type Fate } from "../observer.js";
import { WeightedCount } from "../servers/weighted-count.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";
import { ClockColumn } from "../time/column.js";
import type { ClassSums } from "../time/tick-recorders.js";
import { ClassCounts } from "./class-counts.js";

export const CLASS_COUNTS = ["system", "queue", "serving", "orbit", "throughput"];

/** Records the counts and the throughput of each class, over all replicas of a station. */
export class EventClassMeter extends ClassCounts {
  private readonly system: ClassSums | undefined;
  private readonly queue: ClassSums | undefined;
  private readonly inService: ClassSums | undefined;
  private readonly orbit: ClassSums | undefined;
  private readonly throughput: ClassSums | undefined;
  private readonly recordedTo = new ClockColumn();

  /** `sums` has an entry for each of `CLASS_COUNTS`. */
  constructor(classes: number, sums: readonly (ClassSums | undefined)[]) {
    super(classes);
    [this.system, this.queue, this.inService, this.orbit, this.throughput] = sums;
  }

  override attach({ now }: EventStationView): void {
    for (let classIndex = 0; classIndex < this.waiting.length; classIndex++) this.recordedTo.set(classIndex, now);
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    super.left(station, customer, fate);
    if (fate === "served" && station.window.isOpen) this.throughput?.add(station.customers.classIndex[customer], 1, 0);
  }

  override flush(station: EventStationView): void {
    for (let classIndex = 0; classIndex < this.waiting.length; classIndex++) this.catchUp(station, classIndex);
  }

  override observed({ ticks }: EventStationView): void {
    for (let classIndex = 0; classIndex < this.waiting.length; classIndex++) this.record(classIndex, 1, ticks);
  }

  override originMoved(move: OriginMove): void {
    this.recordedTo.originMoved(move);
  }

  protected override move(station: EventStationView, customer: number, from?: Int32Array, to?: Int32Array): void {
    this.catchUp(station, this.classOf(station, customer));
    super.move(station, customer, from, to);
  }

  private catchUp({ now, window, ticks }: EventStationView, classIndex: number): void {
    const duration = now - this.recordedTo.get(classIndex);
    if (duration === 0) return;
    this.recordedTo.set(classIndex, now);
    if (window.isOpen) this.record(classIndex, duration, ticks);
  }

  private record(classIndex: number, duration: number, ticks: number): void {
    this.system?.add(classIndex, this.waiting[classIndex] + this.serving[classIndex], duration);
    this.queue?.add(classIndex, this.waiting[classIndex], duration);
    this.inService?.add(classIndex, this.serving[classIndex], duration);
    this.orbit?.add(classIndex, this.inOrbit[classIndex], duration);
    this.throughput?.add(classIndex, 0, duration / ticks);
  }
}

/**
 * Records the utilisation of each class. The occupied servers are shared among the services by their weights, and the
 * share of a batch equally among its members.
 */
export class ClassUtilisationMeter extends EventObserver {
  private readonly utilisation: ClassSums;
  private readonly weights: WeightedCount;
  private readonly isBatch: boolean;
  /** The server time that a service of weight 1 has had since the servers were last all idle. */
  private perWeight = 0;
  /** All server time since the last flush. */
  private offered = 0;
  /** By class: the weight that it has in service, and `perWeight` when that last changed. */
  private readonly inService: Float64Array;
  private readonly recordedTo: Float64Array;
  private readonly members: Int32Array;
  /** By the first customer of a service. */
  private readonly sizes: NumberColumn;

  constructor(utilisation: ClassSums, { model }: ReplicationContext, customers: Customers) {
    super();
    this.sizes = customers.column("batch size");
    const classes = classCount(model);
    this.utilisation = utilisation;
    this.weights = new WeightedCount(model.queue.weights ?? new Array<number>(classes).fill(1));
    this.isBatch = model.server.batch !== undefined;
    this.inService = new Float64Array(classes);
    this.recordedTo = new Float64Array(classes);
    this.members = new Int32Array(classes);
  }

  override held({ busy, occupied, count }: EventStationView, duration: number): void {
    this.offered += count * duration;
    if (busy > 0) this.perWeight += (occupied * duration) / this.weights.total;
  }

  override serviceBegan(station: EventStationView, first: number, size: number): void {
    this.sizes.set(first, size);
    this.change(station, first, 1);
  }

  override serviceEnded(station: EventStationView, first: number): void {
    this.change(station, first, -1);
    if (station.busy === 0) this.perWeight = 0;
  }

  override flush(): void {
    for (let classIndex = 0; classIndex < this.members.length; classIndex++) {
      this.catchUp(classIndex);
      this.utilisation.add(classIndex, 0, this.offered);
    }
    this.offered = 0;
  }

  private change({ customers }: EventStationView, first: number, by: number): void {
    const { members, inService, weights } = this;
    weights.change(customers.classIndex[first], by);
    for (let member = first; member !== NOBODY; member = this.isBatch ? customers.next[member] : NOBODY) {
      const own = customers.classIndex[member];
      this.catchUp(own);
      members[own] += by;
      inService[own] = members[own] === 0 ? 0 : inService[own] + (by * weights.of(own)) / this.sizes.get(first);
    }
  }

  private catchUp(classIndex: number): void {
    const had = this.inService[classIndex] * (this.perWeight - this.recordedTo[classIndex]);
    if (had > 0) this.utilisation.add(classIndex, had, 0);
    this.recordedTo[classIndex] = this.perWeight;
  }
}
