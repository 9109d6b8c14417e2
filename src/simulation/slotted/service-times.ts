import type { DistributionSpec } from "../../distributions/spec.js";
import { memoised } from "../../scenario/memoised.js";
import type { Timing, VaryingDistribution } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import { NumberColumn } from "../collections/column.js";
import type { Ring } from "../collections/ring.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";
import { SlottedObserver } from "./observer.js";

/** The slots of work that a service takes, at least one. It is asked once, when the service starts. */
export interface ServiceTimes {
  ofCustomer(customer: number): number;
  ofBatch(customers: Ring): number;
}

/** Times that are drawn, and depend at most on the number served. */
export abstract class DrawnTimes implements ServiceTimes {
  abstract ofSize(n: number): Variates;

  ofCustomer(): number {
    return this.ofSize(1).next();
  }

  ofBatch({ size }: Ring): number {
    return this.ofSize(size).next();
  }
}

/** `source` names the random stream. */
export function serviceTimes(time: Timing, streams: Streams, source = "service"): DrawnTimes {
  return time.dist === "varying" ? new TimesBySize(time, streams) : new IidTimes(streams.variates(source, time));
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

  ofCustomer(customer: number): number {
    return this.byClass[this.classOf.get(customer) | 0].ofCustomer(customer);
  }

  ofBatch(): number {
    throw new Error("a batch has no class, and so no service time by class");
  }
}

class IidTimes extends DrawnTimes {
  private readonly times: Variates;

  constructor(times: Variates) {
    super();
    this.times = times;
  }

  ofSize(): Variates {
    return this.times;
  }
}

const specsOf = memoised((_: VaryingDistribution): DistributionSpec[] => []);

/** A stream for each size of batch, made when that size first starts. */
class TimesBySize extends DrawnTimes {
  private readonly time: VaryingDistribution;
  private readonly streams: Streams;
  private readonly bySize: Variates[] = [];

  constructor(time: VaryingDistribution, streams: Streams) {
    super();
    this.time = time;
    this.streams = streams;
  }

  ofSize(n: number): Variates {
    return this.bySize[n] ?? this.open(n);
  }

  private open(n: number): Variates {
    const specs = specsOf(this.time);
    specs[n] ??= specAt(this.time, { n });
    this.bySize[n] = this.streams.variates(`service ${n}`, specs[n]);
    return this.bySize[n];
  }
}
