/**
 * M/GI/1 under the N-, T- and D-policy, alone or together, and with set-up. Each figure is a ratio of totals over one
 * cycle (the renewal reward theorem), summed over the ways in which the server can switch on. Leaving out the ways of
 * the other triggers gives the figure by trigger.
 *
 * Under the D-policy the first customers of a cycle are not typical in their work. So the decomposition of Fuhrmann and
 * Cooper (1985) fails for the number present, and the mean wait depends on the order of service.
 */
import { distribution } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { gammaAbove } from "../../../numerics/special/gamma.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { type CyclePhase, PHASES, type Trigger } from "../../../scenario/measures/measure.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { tailLaw } from "../../shared/laws.js";
import { type NamedResults, namedSolution } from "../../shared/solution.js";
import { plainSum, product, ratio, rounded, varianceFrom, weightedSum } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { mg1Moments } from "../mg1/pollaczek-khinchine.js";
import { constantPoissonRate, groupOf, serviceTimeOf } from "../shared/inputs.js";
import type { RandomTime } from "../shared/random-time.js";
import { erlangLaw, indicatorLaw } from "../shared/real-laws.js";
import { type Accumulation, accumulationOf, ageTail, type SwitchOn, type Work } from "./switch-on.js";

export const activationCycles: Solver<EventModel> = {
  method: "M/GI/1 by the ways of switching on",
  byTrigger: true,
  accepts: [
    ["poisson", "renewal"],
    [...SIZE_BLIND, "shortest", "round-robin", "resume"],
    ["activation", "activationTimer", "activationWork", "setup"],
  ],
  solve(model, limit) {
    const [rate, service] = [constantPoissonRate(model), serviceTimeOf(model)];
    if (!model.server.activation || !rate || !service) return undefined;
    const accumulation = lazy(() => accumulationOf(model, rate, service, limit));
    const cycles = lazyBy((trigger?: Trigger) => new Cycles(model, rate, service, accumulation, trigger, limit));
    const of = lazyBy((trigger?: Trigger) => {
      if (trigger) cycles(trigger).checkOccurs();
      return namedSolution(0, cycles(trigger).results());
    });
    return {
      cost: 3e4,
      law: (quantity) => (quantity.class === undefined ? of(quantity.trigger).law?.(quantity) : undefined),
      moment(quantity, which) {
        const { name, phase, trigger } = quantity;
        if (quantity.class !== undefined) return undefined;
        if (phase && which === "mean" && (name === "wait" || name === "delay"))
          return cycles(trigger).meanTime(name, [phase]);
        return of(trigger).moment?.(quantity, which);
      },
      scalar: (scalar) => of(undefined).scalar?.(scalar),
    };
  },
};

/** The expectation of something in a cycle, on one way of switching on. It is linear in `work`, with no negative factor. */
type Reward = (way: SwitchOn, work: Work) => number;

const CHANCE: Reward = (_way, { chance }) => chance;

/** The cycles of one trigger, or all. */
class Cycles {
  private readonly load: number;
  /** The first two moments of the set-up time. */
  private readonly setup: number;
  private readonly setupSquare: number;

  constructor(
    private readonly model: EventModel,
    private readonly rate: number,
    private readonly service: RandomTime,
    private readonly accumulation: () => Accumulation,
    private readonly trigger: Trigger | undefined,
    private readonly limit: WorkLimit,
  ) {
    const setup = distribution(model.server.activation?.setup ?? { dist: "constant", value: 0 });
    this.load = rate * service.mean;
    this.setup = setup.mean;
    this.setupSquare = setup.moment(2);
  }

  private readonly ways = lazy(() =>
    this.accumulation().ways.filter(({ trigger }) => trigger === (this.trigger ?? trigger)),
  );

  /** A trigger that never occurs has no figures, not even those that are the same for every trigger. */
  checkOccurs(): void {
    this.mean(CHANCE);
  }

  results(): NamedResults {
    const { rate, service, load, setup } = this;
    const { t = Infinity } = this.model.server.activation ?? {};
    const accumulating: Reward = ({ age }, { chance }) => (age + setup) * chance;
    const idle: Reward = (way, work) => work.chance / rate + accumulating(way, work);
    const busy: Reward = (_way, work) => this.startingWork(work).sum / (1 - load);
    const cycle: Reward = (way, work) => idle(way, work) + busy(way, work);
    const accumulatingSquare: Reward = ({ age, ageSquare }, { chance }) =>
      (ageSquare + 2 * age * setup + this.setupSquare) * chance;
    const busySquare: Reward = (_way, work) => {
      const { sum, square } = this.startingWork(work);
      return square / (1 - load) ** 2 + (sum * rate * service.moment(2)) / (1 - load) ** 3;
    };
    const accumulatingVariance = (): Value =>
      this.trigger === "t" && setup === 0 ? this.mean(() => 0) : this.variance(accumulating, accumulatingSquare);
    const idleVariance = (): Value => plainSum(accumulatingVariance(), rounded(rate ** -2));
    const isFifo = this.model.queue.discipline === "fifo";
    // The time averages belong to no trigger, and the catalogue offers none for them.
    const meanWork = (): Value => product(this.meanWork(), rounded(service.speed));
    const meanCount = (name: "wait" | "delay") => (): Value | undefined => {
      const time = this.meanTime(name, PHASES);
      return time && product(time, rounded(rate));
    };
    const isPlain = setup === 0 && t === Infinity;
    const hasVariances = isPlain && isFifo && !this.trigger;
    const workVariance = (): Value => product(this.workVariance(), rounded(service.speed ** 2));
    return {
      laws: {
        serving: () => indicatorLaw(1 - load, load),
        emptyPeriod: () => erlangLaw(1, rate),
        accumulated: () => this.accumulatedLaw(),
        accumulatingPeriod:
          setup === 0 &&
          (() =>
            tailLaw({
              min: this.trigger === "t" ? t : 0,
              max: t,
              mean: () => this.mean(accumulating),
              variance: accumulatingVariance,
              tail: (x) => this.probability((way) => ageTail(way, x, rate, t) / way.inTime),
              mass: (x) =>
                this.probability(({ trigger, count }) => Number(trigger === "t" ? x === t : x === 0 && count === 1)),
            })),
        idlePeriod:
          isPlain &&
          (() =>
            tailLaw({
              mean: () => this.mean(idle),
              variance: idleVariance,
              tail: (x) => this.probability(({ count }) => gammaAbove(count, rate * x)),
              mass: () => rounded(0),
            })),
      },
      means: {
        accumulatingPeriod: () => this.mean(accumulating),
        idlePeriod: () => this.mean(idle),
        busyPeriod: () => this.mean(busy),
        cycle: () => this.mean(cycle),
        wait: () => this.meanTime("wait", PHASES),
        delay: () => this.meanTime("delay", PHASES),
        queue: meanCount("wait"),
        system: meanCount("delay"),
        found: meanCount("delay"),
        work: meanWork,
        workFound: meanWork,
      },
      variances: {
        accumulatingPeriod: accumulatingVariance,
        idlePeriod: idleVariance,
        busyPeriod: () => this.variance(busy, busySquare),
        work: setup === 0 && workVariance,
        workFound: setup === 0 && workVariance,
        wait: hasVariances && (() => this.timeVariance("wait")),
        delay: hasVariances && (() => this.timeVariance("delay")),
      },
      scalars: {
        asleep: () =>
          ratio(
            this.total(({ age }, { chance }) => (age + 1 / rate) * chance),
            this.total(cycle),
          ),
      },
    };
  }

  /** The mean wait or delay under FIFO of those who arrive in these phases. */
  meanTime(name: "wait" | "delay", phases: readonly CyclePhase[]): Value | undefined {
    if (this.model.queue.discipline !== "fifo") return undefined;
    const over = (key: keyof Totals): Value =>
      this.total((way, work) => phases.reduce((total, phase) => total + this.arrivals(phase, way, work)[key], 0));
    return this.given(over(name), over("customers"));
  }

  /** The customers who arrive in one phase of a cycle, and the totals of their waits and of their delays. */
  private arrivals(phase: CyclePhase, way: SwitchOn, work: Work): Totals {
    const { rate, service, load, setup } = this;
    const { count, age, trigger } = way;
    const { chance, earlier } = work;
    const ofFirst = count === 1 ? work.sum : earlier;
    if (phase === "empty") return totals(chance, (age + setup) * chance, ofFirst);
    if (phase === "accumulating") {
      // The arrivals are spread uniformly over the age, except for one that switches the server on.
      const untilOn = (age * Math.max(0, count - (trigger === "t" ? 1 : 2))) / 2;
      const whileOff = (untilOn + (count - 1) * setup) * chance + (earlier * count * (count - 1)) / 2;
      const inSetup = rate * (setup * work.sum + (chance * (1 + load) * this.setupSquare) / 2);
      return totals(
        (count - 1 + rate * setup) * chance,
        whileOff + inSetup,
        work.sum - ofFirst + load * setup * chance,
      );
    }
    // By PASTA the waits add up to the rate times the area under the workload.
    const starting = this.startingWork(work);
    const area = (starting.square + (starting.sum * rate * service.moment(2)) / (1 - load)) / (2 * (1 - load));
    const customers = (rate * starting.sum) / (1 - load);
    return totals(customers, rate * area, customers * service.mean);
  }

  /** The work as the first service starts, after the set-up. */
  private startingWork({ chance, sum, square }: Work): Pick<Work, "sum" | "square"> {
    const { rate, service, load, setup } = this;
    if (setup === 0) return { sum, square };
    const added = rate * service.moment(2) * setup + load ** 2 * this.setupSquare;
    return { sum: sum + load * setup * chance, square: square + 2 * load * setup * sum + added * chance };
  }

  /** The work is that of the queue without vacations, plus that of an idle server (Boxma and Groenendijk 1987). */
  private meanWork(): Value {
    return plainSum(rounded(this.plainWork().mean), this.whileIdle(1));
  }

  private workVariance(): Value {
    const mean = this.whileIdle(1);
    return plainSum(rounded(this.plainWork().variance), varianceFrom(mean, this.whileIdle(2)));
  }

  private plainWork(): { mean: number; variance: number } {
    return mg1Moments(this.rate, this.service, groupOf(this.model)).work;
  }

  /** A moment of the work while no service runs. The second leaves out the set-up. */
  private whileIdle(order: 1 | 2): Value {
    const { load, setup } = this;
    const inSetup = this.total((_way, { sum, chance }) => setup * sum + (chance * load * this.setupSquare) / 2);
    return this.overIdleTime(() => 1, order, inSetup);
  }

  /** The sum of `weight` × a partial moment of the work over the time off, and `more`, per unit of idle time. */
  private overIdleTime(weight: (count: number) => number, order: 0 | 1 | 2, more = rounded(0)): Value {
    const { stillOff } = this.accumulation();
    const off = weightedSum(stillOff.map(({ count, time, below }) => [weight(count) * time, below[order]]));
    const idle = this.total(({ age }, { chance }) => (1 / this.rate + age + this.setup) * chance);
    return ratio(plainSum(rounded(off.value, 1e-11, off.error), more), idle);
  }

  /**
   * Without timer and set-up. A wait is the work found, plus the gaps that have yet to pass if the server is off. Each
   * such gap counts once for every customer who waits through it, and those customers are exchangeable in their work.
   */
  private timeVariance(name: "wait" | "delay"): Value {
    const { rate, service, load } = this;
    const work = this.meanWork();
    const own = name === "delay" ? 1 : 0;
    const square = weightedSum([
      [1, this.workVariance()],
      [1, product(work, work)],
      [1 - load, this.overIdleTime((count) => (count - 1 + 2 * own) / rate, 1)],
      [1 - load, this.overIdleTime((count) => (count * (count + 1)) / rate ** 2, 0)],
      [2 * own * service.mean, work],
      [own, rounded(service.moment(2))],
    ]);
    const mean = this.meanTime(name, PHASES) as Value;
    return varianceFrom(mean, square);
  }

  private accumulatedLaw(): Law {
    const count: Reward = (way, { chance }) => way.count * chance;
    const mean = this.mean(count);
    const { n = Infinity } = this.model.server.activation ?? {};
    return tailLaw({
      min: this.trigger === "n" ? n : 1,
      max: this.trigger && this.trigger !== "n" ? n - 1 : n,
      mean: () => mean,
      variance: () => {
        const { value, error } = this.mean((way, { chance }) => (way.count - mean.value) ** 2 * chance);
        return { value, error: error + mean.error ** 2 };
      },
      tail: (x) => this.probability((way) => Number(way.count > x)),
      cdf: (x) => this.probability((way) => Number(way.count <= x)),
      mass: (x) => this.probability((way) => Number(way.count === x)),
    });
  }

  private probability(given: (way: SwitchOn) => number): Value {
    this.limit.spend(500 * this.ways().length, "summing over the ways of switching on");
    return this.mean((way, { chance }) => given(way) * chance);
  }

  private mean(reward: Reward): Value {
    return this.given(this.total(reward), this.total(CHANCE));
  }

  private variance(reward: Reward, square: Reward): Value {
    const mean = this.mean(reward);
    return varianceFrom(mean, this.mean(square));
  }

  private given(total: Value, weight: Value): Value {
    if (weight.value > 2 * weight.error) return ratio({ ...total, value: Math.max(0, total.value) }, weight);
    throw new Unsolved("the phase or trigger that it refers to never occurs, or is too rare to resolve");
  }

  private total(reward: Reward): Value {
    let [value, error] = [0, 0];
    for (const way of this.ways()) {
      value += way.inTime * reward(way, way.work);
      error += way.inTime * reward(way, way.error);
    }
    return rounded(value, 1e-12, error);
  }
}

type Totals = Record<"customers" | "wait" | "delay", number>;

function totals(customers: number, wait: number, work: number): Totals {
  return { customers, wait, delay: wait + work };
}
