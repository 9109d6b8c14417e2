import type { DistributionSpec } from "../../distributions/spec.js";
import type { Timing, VaryingDistribution } from "../../scenario/model/model.js";
import { lawOfBatch } from "../../scenario/model/varying.js";
import { NumberColumn } from "../collections/column.js";
import type { Ring } from "../collections/ring.js";
import { type Control, type DrawMoments, declaredMoments } from "../controls/control.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";
import { SlottedObserver } from "./observer.js";

/** The slots of work that a service takes, at least one. It is asked once, when the service starts with so many present. */
export interface ServiceTimes {
  ofCustomer(customer: number, present: number): number;
  ofBatch(customers: Ring, present: number): number;
}

/** Times that are drawn, and depend at most on the number served. */
export abstract class DrawnTimes implements ServiceTimes {
  control: Control | undefined = undefined;

  abstract ofSize(n: number): Variates;
  /** It may be asked only after `ofSize`. */
  abstract momentsOf(n: number): DrawMoments;

  ofCustomer(_customer: number, present: number): number {
    return this.draw(1, present);
  }

  ofBatch({ size }: Ring, present: number): number {
    return this.draw(size, present);
  }

  draw(size: number, present: number): number {
    const work = this.ofSize(size).next();
    if (this.control !== undefined) this.control.addDraw(present, work, this.momentsOf(size));
    return work;
  }
}

/** `source` names the random stream. */
export function serviceTimes(time: Timing, streams: Streams, source = "service", control?: Control): DrawnTimes {
  const times = time.dist === "varying" ? new TimesBySize(time, streams) : new IidTimes(time, streams, source);
  times.control = control;
  return times;
}

/** Gives each customer the time of its class, which it learns as an observer. */
export class TimesByClass extends SlottedObserver implements ServiceTimes {
  private readonly byClass: readonly ServiceTimes[];
  private readonly classOf = new NumberColumn();

  constructor(byClass: readonly ServiceTimes[]) {
    super();
    this.byClass = byClass;
  }

  override admitted(customer: number, classIndex: number): void {
    this.classOf.set(customer, classIndex);
  }

  ofCustomer(customer: number, present: number): number {
    return this.byClass[this.classOf.get(customer) | 0].ofCustomer(customer, present);
  }

  ofBatch(): number {
    throw new Error("a batch has no class, and so no service time by class");
  }
}

class IidTimes extends DrawnTimes {
  private readonly times: Variates;
  private readonly moments: DrawMoments;

  constructor(time: DistributionSpec, streams: Streams, source: string) {
    super();
    this.times = streams.variates(source, time);
    this.moments = declaredMoments(time);
  }

  ofSize(): Variates {
    return this.times;
  }

  momentsOf(): DrawMoments {
    return this.moments;
  }
}

/** A stream for each size of batch, made when that size first starts. */
class TimesBySize extends DrawnTimes {
  private readonly time: VaryingDistribution;
  private readonly streams: Streams;
  private readonly bySize: Variates[] = [];
  private readonly moments: DrawMoments[] = [];

  constructor(time: VaryingDistribution, streams: Streams) {
    super();
    this.time = time;
    this.streams = streams;
  }

  ofSize(n: number): Variates {
    return this.bySize[n] ?? this.open(n);
  }

  momentsOf(n: number): DrawMoments {
    return this.moments[n];
  }

  private open(n: number): Variates {
    const law = lawOfBatch(this.time, n);
    this.moments[n] = declaredMoments(law);
    this.bySize[n] = this.streams.variates(`service ${n}`, law);
    return this.bySize[n];
  }
}
