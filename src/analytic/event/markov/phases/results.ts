/** The figures of one chain, for all customers or for a class. */

import { distribution } from "../../../../distributions/index.js";
import { lazy, lazyBy } from "../../../../numerics/lazy.js";
import { type StateShares, truncatedAt, truncatedLongRun } from "../../../../numerics/markov/truncation.js";
import { mix, proportions, total } from "../../../../numerics/pmf/index.js";
import { Unsolved, WorkLimit } from "../../../../numerics/work-limit.js";
import { classCount, ofClass, streamsOf } from "../../../../scenario/model/classes.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { constantLaw, mixtureLaw } from "../../../shared/laws.js";
import { type ByName, type NamedResults, namedSolution } from "../../../shared/solution.js";
import { EXACT_ZERO, ratio, rounded, weightedSum } from "../../../shared/values.js";
import type { Law, Solution, Value } from "../../../solver.js";
import { PHASE_CHAIN_COST } from "../../costs.js";
import { constantSpeed, nobodyWaits, renegingRate } from "../../shared/inputs.js";
import { serviceLaw, TINY } from "../../shared/real-laws.js";
import { countLaw, type LongRunRates, scalarsOf } from "../results.js";
import { exponentialServiceLaws } from "../stages.js";
import { type Kind, orderOf } from "./kinds.js";
import {
  COUNTS,
  classCounts,
  displacementRates,
  type FlowRates,
  type KindMeans,
  stationMarginals,
} from "./marginals.js";
import { PERIOD_CONDITIONS, Period } from "./periods.js";
import { repeatingLongRun } from "./repeating.js";
import { ChainSize } from "./size.js";
import { type Entry, NONE } from "./state.js";
import { StationSystem, type SystemState } from "./system.js";
import { type TaggedTime, taggedTimeLaw } from "./tagged.js";

export const TIMES: readonly string[] = ["wait", "delay", "totalDelay", "batchDelay"];

const ROUNDING = 1e-10;
/** The work that listing states may take, at each tolerance. */
const LISTING = 8e9;
/** How far above the largest initial levels the chain of a tagged customer is cut, unless it grows steeply. */
const HEADROOM = 8;

const COUNTED: Readonly<Record<string, (entry: Entry) => boolean>> = {
  system: () => true,
  queue: ({ server }) => server === NONE,
  serving: ({ server }) => server !== NONE,
};

/** A class, or `undefined` for all customers. */
type Who = number | undefined;

export class ChainResults {
  /** `solutionOfClass` gives a class's figures, from whichever chain has them. */
  constructor(
    private readonly model: EventModel,
    private readonly kinds: readonly Kind[],
    private readonly cutOff: number,
    private readonly limit: WorkLimit,
    private readonly solutionOfClass: (classIndex: number) => Solution,
  ) {}

  private readonly size = lazy(() => new ChainSize(this.model, this.kinds));
  private readonly system = lazy(
    () => new StationSystem(this.model, this.kinds, this.cutOff, new WorkLimit(LISTING, this.limit)),
  );
  private readonly marginals = lazy(() => stationMarginals(this.system(), this.shares(), this.limit));
  private readonly displacements = lazy(() => displacementRates(this.system(), this.shares()));

  private readonly shares = lazy((): StateShares<SystemState> => {
    const { model, cutOff, limit } = this;
    const [system, time] = [this.system(), model.observe?.time];
    const found =
      time === undefined
        ? (repeatingLongRun(system, limit) ??
          truncatedLongRun(system, this.size().truncation(cutOff), system.listing, limit))
        : truncatedAt(time, system, this.size().truncation(cutOff), system.listing, limit);
    const cutsGroups = streamsOf(model).some(({ group }) => group && distribution(group).max === Infinity);
    return { ...found, cutOff: found.cutOff + (cutsGroups ? 1e3 * cutOff : 0) };
  });

  /** Whether the chain has all the figures of this class. */
  knowsClass(classIndex: number): boolean {
    return this.kinds.every(({ classes, shares }) => shares || !classes.includes(classIndex));
  }

  solution(who: Who): Solution {
    const { model } = this;
    const { queue, server } = model;
    const own = this.modelOf(who);
    const traffic = lazy(() => this.traffic(who));
    // In the states that are cut off the servers are busy, so at a light load they serve far more than arrive.
    const throughput = (): Value => {
      const { served, offered, busy } = traffic();
      return this.perTime(served, offered + (served && served / busy));
    };
    const times = this.timeLaws(who);
    const wait = lazy((): Value => {
      if (nobodyWaits(model) || this.displacesAtOnce) return EXACT_ZERO;
      if (!own.queue.patience) return ratio(this.meanCount(who, "fresh"), throughput());
      // Those who renege are in the queue, but not in the times.
      return this.favoursClasses(who) ? this.meanOverClasses("wait") : (times.wait as () => Law)().mean();
    });
    // All who start are served, so Little's law gives the time from then on.
    const delay = (): Value => {
      const started = this.ofKinds(who, ({ queue, fresh, serving }) => Math.max(0, queue - fresh) + serving);
      return weightedSum([
        [1, wait()],
        [1, ratio(this.count(started), throughput())],
      ]);
    };
    const hasTimes =
      <T>(figure: () => T) =>
      (): T | undefined =>
        who === undefined || traffic().served > 0 ? figure() : undefined;
    const overall = who === undefined ? this.overall() : {};
    const scalars = scalarsOf(own, traffic);
    return namedSolution(PHASE_CHAIN_COST, {
      laws: { ...this.countLaws(who), ...overall.laws, ...times },
      means: {
        ...overall.means,
        system: () =>
          weightedSum([
            [1, this.meanCount(who, "queue")],
            [1, this.meanCount(who, "serving")],
          ]),
        queue: () => (nobodyWaits(model) ? EXACT_ZERO : this.meanCount(who, "queue")),
        serving: () => this.meanCount(who, "serving"),
        wait: hasTimes(wait),
        delay: hasTimes(delay),
        totalDelay: !queue.retry && hasTimes(delay),
      },
      scalars: {
        ...scalars,
        throughput: scalars?.throughput && throughput,
        down: () => (server.failures ? this.perTime(this.marginals().down / server.count, 1) : EXACT_ZERO),
        preemptions: () => {
          const { discipline, preempt } = orderOf(model);
          if (!preempt || (discipline === "priority" && (who === 0 || classCount(model) === 1))) return EXACT_ZERO;
          const displaced = this.ofKinds(who, (_, kind) => this.displacements()[kind]);
          return ratio(this.perTime(displaced, this.ofFlows(undefined, "offered")), throughput());
        },
        ...(who !== undefined && { asleep: false, batchRate: false, fill: false }),
      },
      accuracy: ROUNDING,
      // `answeredWithin` counts from the first attempt, but `wait` from admission.
      served: queue.retry ? undefined : () => ratio(throughput(), rounded(traffic().offered)),
    });
  }

  /**
   * What the chain knows of a class that it does not tell apart in the line: how its arrivals fare, and by Little's
   * law its mean counts. It needs all who are admitted to be served, in an order that is blind to the class.
   */
  byTagging(classIndex: number): Solution[] {
    const { model } = this;
    const own = this.modelOf(classIndex);
    const { discipline, preempt } = orderOf(model);
    if (discipline === "priority" || preempt || own.queue.patience || model.queue.retry || model.observe) return [];
    const traffic = lazy(() => this.traffic(classIndex));
    const throughput = (): Value => this.perTime(traffic().offered - (traffic().blocked ?? 0), traffic().offered);
    const { loss, blocking, attempts, abandonment, throughput: isKnown } = scalarsOf(own, traffic) ?? {};
    const laws = this.timeLaws(classIndex);
    const mean = (name: string) => () => (laws[name] as () => Law)().mean();
    return [
      namedSolution(PHASE_CHAIN_COST, {
        laws,
        means: { wait: mean("wait"), delay: mean("delay"), totalDelay: mean("delay") },
        scalars: { loss, blocking, attempts, abandonment, throughput: isKnown && throughput },
        little: { gives: "counts", throughput },
        served: () => ratio(throughput(), rounded(traffic().offered)),
      }),
    ];
  }

  /** The model with the class's own patience and balking. */
  private modelOf(who: Who): EventModel {
    const { model } = this;
    if (who === undefined) return model;
    const [patience, join] = [ofClass(model.queue.patience, who), ofClass(model.queue.join, who)];
    return { ...model, queue: { ...model.queue, patience, join: join === 1 ? undefined : join } };
  }

  private get displacesAtOnce(): boolean {
    const { discipline, preempt } = orderOf(this.model);
    return (
      discipline === "lifo" && preempt !== undefined && !this.model.server.failures && !this.model.server.activation
    );
  }

  /** Whether these are all customers, and their times must be mixed from those of the classes. */
  private favoursClasses(who: Who): boolean {
    return who === undefined && orderOf(this.model).discipline === "priority" && classCount(this.model) > 1;
  }

  private ofKinds(who: Who, read: (means: KindMeans, kind: number) => number): number {
    const share = (kind: number): number => (who === undefined ? 1 : (this.kinds[kind].shares?.[who] ?? 0));
    return total(this.marginals().kinds.map((means, kind) => share(kind) * read(means, kind)));
  }

  private ofFlows(who: Who, name: keyof FlowRates): number {
    const parts = [...this.marginals().flows].map(([{ classes, share }, rates]) => {
      if (who === undefined) return rates[name];
      return classes.includes(who) ? (rates[name] * (this.model.classes?.shares?.[who] ?? 1)) / share : 0;
    });
    return total(parts);
  }

  private traffic(who: Who): LongRunRates {
    const { counts, asleep } = this.marginals();
    return {
      offered: this.ofFlows(who, "offered"),
      blocked: this.ofFlows(who, "blocked"),
      retried: this.ofFlows(who, "retried"),
      blockedAgain: this.ofFlows(who, "blockedAgain"),
      abandoned: this.ofKinds(who, ({ abandoned }) => abandoned),
      served: this.ofKinds(who, ({ served }) => served),
      services: total(counts.batchSize.masses),
      busy: this.ofKinds(who, ({ busy }) => busy),
      asleep,
      cutOff: this.shares().cutOff,
    };
  }

  /** A time average, to which the states that are cut off would add about `typical` while they last. */
  private perTime(value: number, typical: number): Value {
    return rounded(value, ROUNDING, this.shares().cutOff * typical + TINY);
  }

  /** What was cut off is taken to lie within twice the longest queue, as it does under a geometric tail. */
  private count(mean: number): Value {
    return this.perTime(mean, 2 * this.marginals().counts.system.masses.length);
  }

  private meanCount(who: Who, name: "queue" | "serving" | "fresh"): Value {
    return this.count(this.ofKinds(who, (means) => means[name]));
  }

  private lawOfCount(name: string, masses: Float64Array): Law {
    return countLaw(this.model, name, proportions(masses), this.shares().cutOff);
  }

  private found(who: Who): Float64Array {
    const { found } = this.marginals();
    return who === undefined || found.length === 1 ? mix(found.map(({ masses }) => masses)) : found[who].masses;
  }

  private countLaws(who: Who): ByName<Law> {
    const { model } = this;
    const laws: Record<string, () => Law> = { found: () => this.lawOfCount("found", this.found(who)) };
    if (who === undefined) {
      for (const name of COUNTS) laws[name] = () => this.lawOfCount(name, this.marginals().counts[name].masses);
      laws.atGate = laws.leftBehind;
    } else {
      for (const [name, test] of Object.entries(COUNTED))
        laws[name] = () => this.lawOfCount(name, classCounts(this.system(), this.shares(), who, test, this.limit));
    }
    if (!model.queue.retry) laws.orbit = () => constantLaw(0);
    if (nobodyWaits(model)) laws.queue = () => constantLaw(0);
    const { work, workFound } = this.stageLaws(who);
    return { ...laws, workFound, work: who === undefined && work };
  }

  /** The laws that exponential work, the same for all, makes sums of stages. */
  private stageLaws(who: Who): ByName<Law> {
    const { model, kinds } = this;
    const { server } = model;
    if (kinds.length > 1 || server.failures || server.speeds || renegingRate(model) === undefined) return {};
    const weights = (name: "system" | "found" | "admitted"): Float64Array => {
      if (name === "admitted") return this.marginals().admitted.masses;
      return proportions(name === "found" ? this.found(who) : this.marginals().counts.system.masses);
    };
    return exponentialServiceLaws(model, weights, () => this.shares().cutOff, this.limit);
  }

  private readonly timeLaws: (who: Who) => ByName<Law> = lazyBy((who: Who) => {
    const { model, kinds } = this;
    const { queue, server } = model;
    const { discipline, preempt } = orderOf(model);
    const isInOrder = discipline === "fifo" || (discipline === "priority" && classCount(model) === 1);
    const isTypical =
      kinds.length === 1 && (isInOrder || discipline !== "priority") && this.system().flows.length === 1;
    if (who !== undefined && isTypical) return this.timeLaws(undefined);
    const followed = (name: TaggedTime): Law => {
      if (discipline === "random" && server.batch)
        throw new Unsolved("its Markov chain does not follow a customer into a batch that is drawn at random");
      if (name === "delay" && discipline === "priority" && preempt && server.failures && server.count > 1)
        throw new Unsolved(
          "with failures at several servers, its Markov chain does not keep the order of displaced customers",
        );
      if (this.favoursClasses(who)) return this.lawOverClasses(name);
      return taggedTimeLaw(name, who, this.system(), this.shares(), this.size().isSteep ? 1 : HEADROOM, this.limit);
    };
    const stages = isInOrder && who === undefined ? this.stageLaws(who) : {};
    const [speed, work] = [constantSpeed(model), who === undefined ? server.time : ofClass(server.time, who)];
    const isService = nobodyWaits(model) && work.dist !== "varying" && work.dist !== "by-class";
    const wait = lazy(
      nobodyWaits(model) || this.displacesAtOnce ? () => constantLaw(0) : stages.wait || (() => followed("wait")),
    );
    const delay = lazy(isService && speed ? () => serviceLaw(work, speed) : stages.delay || (() => followed("delay")));
    // `batchDelay` counts only groups that lost no member, and the state does not record such losses.
    const keepsGroups = !(queue.retry || queue.patience || (server.collisions && server.count > 1));
    const hasGroupTimes = who === undefined && streamsOf(model).length === 1 && (isInOrder || discipline === "sharing");
    return {
      wait,
      delay,
      totalDelay: !queue.retry && delay,
      batchDelay: keepsGroups && hasGroupTimes && (() => followed("batchDelay")),
    };
  });

  /** Each class that is served at all, with its share of the services. */
  private servedClasses(): { share: number; solution: Solution }[] {
    const classes = Array.from({ length: classCount(this.model) }, (_, index) => this.solutionOfClass(index));
    const rates = classes.map(
      (solution) => solution.scalar?.({ key: "throughput", name: "throughput", fraction: false })?.value ?? NaN,
    );
    return classes.flatMap((solution, index) =>
      rates[index] === 0 ? [] : { share: rates[index] / total(rates), solution },
    );
  }

  private meanOverClasses(name: string): Value {
    const quantity = { key: name, name, integerValued: false };
    return weightedSum(
      this.servedClasses().map(({ share, solution }) => [share, solution.moment?.(quantity, "mean") as Value]),
    );
  }

  private lawOverClasses(name: string): Law {
    const quantity = { key: name, name, integerValued: false };
    return mixtureLaw(this.servedClasses().map(({ share, solution }) => [share, solution.law?.(quantity) as Law]));
  }

  /** The periods, which belong to no class. */
  private overall(): Pick<NamedResults, "laws" | "means"> {
    const { queue, server } = this.model;
    // Where the last waiting customer may renege, whether that ends a cycle is a matter of convention.
    const hasCycles = !queue.patience || !(server.batch || server.activation);
    const period = lazyBy((name: string) => {
      const holds = hasCycles && PERIOD_CONDITIONS[name];
      return holds ? new Period(holds, this.system(), this.shares()) : undefined;
    });
    const laws: Record<string, () => Law | undefined> = {};
    const means: Record<string, () => Value | undefined> = { cycle: () => period("emptyPeriod")?.meanOf(1) };
    for (const name of Object.keys(PERIOD_CONDITIONS)) {
      laws[name] = () => period(name)?.law(this.limit);
      means[name] = () => period(name)?.meanOf();
    }
    return { laws, means };
  }
}
