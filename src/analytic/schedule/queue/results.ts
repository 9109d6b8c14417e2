/** The measures of some slices, those of one interval or of all, from the forward pass and its customers. */
import { factorial } from "simple-statistics";
import { lazy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { constantLaw, pmfLaw, tailLaw } from "../../shared/laws.js";
import { momentOfSum } from "../../shared/raw-moments.js";
import { EXACT_ONE, EXACT_ZERO, ratio, rounded, varianceFrom, weightedSum } from "../../shared/values.js";
import { type Law, Meaningless, type Value } from "../../solver.js";
import type { BySlice, Customers } from "./customers.js";
import { FOLLOWING } from "./forward-chain.js";
import { eachState } from "./grid.js";
import { meanOf, type Pass } from "./pass.js";
import { admission, busyServers, completionRate, type Rates, stateCost } from "./rates.js";

type OfState = (rates: Rates, excess: number, queue: number) => number;

export interface Solved {
  readonly pass: Pass;
  /** It throws where their figures are not solved. */
  readonly customers: () => Customers;
  /** The most customers that can wait, and that can be in service. */
  readonly most: { readonly queue: number; readonly serving: number };
  readonly limit: WorkLimit;
}

const present: OfState = ({ count }, excess, queue) => count + excess + queue;
const offered: OfState = (rates, excess, queue) => rates.offered(present(rates, excess, queue));
const refused: OfState = (rates, excess, queue) =>
  offered(rates, excess, queue) * (1 - admission(rates, excess, queue));
const COUNTS: Readonly<Record<string, OfState>> = {
  system: present,
  found: present,
  queue: (_, __, queue) => Math.max(0, queue),
  serving: busyServers,
};

export class Results {
  private readonly arrivals = lazy(() => this.someone(this.integral(offered), "nobody arrives"));
  private readonly served = lazy(() =>
    this.someone(this.sum(this.solved.customers().count("served")), "nobody who arrives is ever served"),
  );

  /** Of the slices from `first` up to `end`. Each interval counts with its `share`, as the customers of a class do. */
  constructor(
    private readonly solved: Solved,
    private readonly first: number,
    private readonly end: number,
    private readonly share: (interval: number) => number = () => 1,
  ) {}

  scalar(name: string, within?: number): Value | undefined {
    const { customers } = this.solved;
    const shareOf = (part: () => Value): Value => {
      const all = this.arrivals();
      return ratio(part(), all);
    };
    const perTime = (of: OfState): Value =>
      ratio(
        this.integral(of),
        this.integral(() => 1),
      );
    switch (name) {
      case "throughput":
        return perTime(completionRate);
      case "utilisation":
        return ratio(
          this.integral(busyServers),
          this.someone(
            this.integral(({ count }) => count),
            "there are no servers",
          ),
        );
      case "asleep":
        return this.law("system")?.mass(0);
      case "attempts":
        return shareOf(this.arrivals) && EXACT_ONE;
      case "blocking":
        return shareOf(() => this.refusals());
      case "stranded":
        return shareOf(() => this.ofWaiting(() => customers().count("stranded")));
      case "abandonment":
        return shareOf(() => this.ofWaiting(() => customers().count("abandoned")));
      case "answeredWithin":
        return shareOf(() => this.sum(customers().within("started", within as number)));
      default:
        return undefined;
    }
  }

  law(name: string): Law | undefined {
    return name === "wait" || name === "delay" ? this.timeLaw(name) : COUNTS[name] && this.countLaw(name);
  }

  private countLaw(name: string): Law {
    const { pass, most } = this.solved;
    const masses: number[] = [];
    let [sum, missed] = [0, 0];
    this.eachSlice((index, share) => {
      const { rates, average, duration, weight } = pass.slices[index];
      this.solved.limit.spend(average.masses.length * (name === "found" ? stateCost(rates) : 20), FOLLOWING);
      let peak = 0;
      eachState(average, (mass, excess, queue) => {
        const seen = share * weight * duration * (name === "found" ? offered(rates, excess, queue) : 1);
        const value = COUNTS[name](rates, excess, queue);
        while (masses.length <= value) masses.push(0);
        masses[value] += seen * mass;
        sum += seen * mass;
        peak = Math.max(peak, seen);
      });
      missed += peak * pass.absolute;
    });
    this.someone({ value: sum, error: 0 }, "nobody arrives");
    const max = name === "queue" ? most.queue : name === "serving" ? most.serving : most.queue + most.serving;
    const options = { relativeError: 2 * pass.relative + 1e-13, absoluteError: (2 * missed) / sum, max };
    return pmfLaw(
      masses.map((mass) => mass / sum),
      options,
    );
  }

  private timeLaw(time: "wait" | "delay"): Law {
    const customers = this.solved.customers();
    const ofServed = (bySlice: BySlice): Value => ratio(this.sum(bySlice), this.served());
    if (time === "wait" && !this.mayWait()) return this.served() && constantLaw(0);
    // At a constant speed, the service is independent of the wait and adds its own mean and variance.
    const service = 1 / this.solved.pass.slices[0].rates.service(1);
    const adds = time === "delay" && !customers.speedChanges;
    const moment = (which: "mean" | "variance"): Value => {
      if (adds)
        return weightedSum([
          [1, this.timeLaw("wait")[which]()],
          [1, rounded(which === "mean" ? service : service ** 2)],
        ]);
      const mean = ofServed(customers.moment(time, 1));
      if (which === "mean") return mean;
      return varianceFrom(mean, weightedSum([[2, ofServed(customers.moment(time, 2))]]));
    };
    return tailLaw({
      mean: () => moment("mean"),
      variance: () => moment("variance"),
      moment({ order }) {
        const own = adds ? "wait" : time;
        const followed = (power: number): Value =>
          power === 0 ? EXACT_ONE : weightedSum([[factorial(power), ofServed(customers.moment(own, power))]]);
        // The highest power comes first, since its pass gives the lower ones too.
        const highest = followed(order);
        return adds ? momentOfSum(followed, (power) => rounded(factorial(power) * service ** power), order) : highest;
      },
      tail: (x) => (time === "delay" && x === 0 ? this.served() && EXACT_ONE : ofServed(customers.within(time, x))),
      cdf: time === "wait" ? (x) => ofServed(customers.within("started", x)) : undefined,
    });
  }

  private mayWait(): boolean {
    return this.some(({ capacity }) => capacity > 0);
  }

  private ofWaiting(bySlice: () => BySlice): Value {
    return this.mayWait() ? this.sum(bySlice()) : EXACT_ZERO;
  }

  private refusals(): Value {
    const refuses = this.some(({ capacity, join, balks }) => capacity < Infinity || balks || join(0) < 1);
    return refuses ? this.integral(refused, offered) : EXACT_ZERO;
  }

  /** The integral over time of the mean of a function of the state. It is at most `bound` in the states that were dropped. */
  private integral(of: OfState, bound = of): Value {
    const { pass, limit } = this.solved;
    return this.sum((index) => {
      const slice = pass.slices[index];
      const { rates, average } = slice;
      limit.spend(average.masses.length * stateCost(rates), FOLLOWING);
      const time = slice.weight * slice.duration;
      const atEdge = Math.max(bound(rates, 0, average.first), bound(rates, 0, average.first + average.width));
      return rounded(time * meanOf(slice, of), pass.relative, 2 * time * atEdge * pass.absolute);
    });
  }

  private sum(bySlice: BySlice): Value {
    const sum = { value: 0, error: 0 };
    this.eachSlice((index, share) => {
      const { value, error } = bySlice(index);
      sum.value += share * value;
      sum.error += share * error;
    });
    return rounded(sum.value, (this.end - this.first + 10) * Number.EPSILON, sum.error);
  }

  private some(holds: (rates: Rates) => boolean): boolean {
    let found = false;
    this.eachSlice((index) => {
      found ||= holds(this.solved.pass.slices[index].rates);
    });
    return found;
  }

  private eachSlice(visit: (index: number, share: number) => void): void {
    for (let index = this.first; index < this.end; index++) {
      const share = this.share(this.solved.pass.slices[index].interval);
      if (share > 0) visit(index, share);
    }
  }

  private someone(whole: Value, otherwise: string): Value {
    if (whole.value === 0) throw new Meaningless(otherwise);
    return whole;
  }
}
