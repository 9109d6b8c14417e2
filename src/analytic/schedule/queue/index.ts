/**
 * M(t)/M/c(t)/K(t)+M: Poisson arrivals at exponential servers whose count and speed follow a schedule, with balking and
 * exponential patience. The forward equations give the counts, and a tagged customer the waits.
 */
import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Measure, Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { classCount, common, streamsOf } from "../../../scenario/model/classes.js";
import { DISCIPLINES, SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel, Schedule } from "../../../scenario/model/model.js";
import { thinnedLaw } from "../../event/classes/thinning.js";
import { exponentialRate } from "../../event/shared/inputs.js";
import { product, rounded, sumOfValues } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { customersOf } from "./customers.js";
import { certainly } from "./grid.js";
import { passFrom } from "./pass.js";
import { periodicPass } from "./periodic.js";
import { arrivalRate, type Rates, ratesOf } from "./rates.js";
import { Results, type Solved } from "./results.js";

export const scheduledQueue: Solver<EventModel> = {
  method: "forward equations of the queue",
  byClass: true,
  accepts: [
    ["schedule", "repeat", "backlog"],
    ["poisson", "renewal", "per-class", "classes", "rateBySystem", "scheduledRate"],
    [...SIZE_BLIND, "capacity", "balking", "patience", "scheduledCapacity", "scheduledJoin"],
    ["servers", "speedBySystem", "scheduledCount", "scheduledSpeed"],
  ],
  solve(model, limit) {
    const all = model.schedule && ratesOf(model, model.schedule);
    return all && solutionOf(model, model.schedule as Schedule, all, limit);
  },
};

/** The measures that are averages over time, and those of an arrival that do not depend on what follows it. */
const OF_TIME = ["system", "queue", "serving", "work", "throughput", "utilisation", "asleep"];
const AT_ARRIVAL = ["found", "workFound", "blocking", "attempts"];

function solutionOf(model: EventModel, schedule: Schedule, all: readonly Rates[], limit: WorkLimit): Solution {
  const solved = lazy(() => solve(model, schedule, all, limit));
  /** The first slice of each interval, and the end of the last. */
  const firsts = lazy(() => {
    const { slices } = solved().pass;
    return [...slices.keys(), slices.length].filter((index) => slices[index]?.interval !== slices[index - 1]?.interval);
  });
  const { discipline } = model.queue;
  const favours = DISCIPLINES[discipline].usesClasses && classCount(model) > 1;
  const nobodyWaits = all.every(({ capacity }) => capacity === 0) && schedule.backlog === 0;
  const inOrder = nobodyWaits || (DISCIPLINES[discipline].fifoWithinClass && !favours);
  const [{ reneging }, { count: lastCount }] = [all[0], all[all.length - 1]];
  const strands = !schedule.repeat && lastCount === 0 && reneging === 0;
  const shares = classShares(model, all.length);
  const work = rounded(1 / (exponentialRate(common(model.server.time)) as number));

  /** The intervals from `first` up to `end`. */
  const part = (first: number, end: number): Solution => {
    const resultsOf = (share?: (interval: number) => number): Results =>
      new Results(solved(), firsts()[first], firsts()[end], share);
    /** The results that give a measure of a class, and the share of the customers that they count which are of it. */
    const view = ({ name, class: own }: Quantity | Scalar, isTotal: boolean): [Results, number] | undefined => {
      const orderFree = OF_TIME.includes(name)
        ? own === undefined || !favours
        : AT_ARRIVAL.includes(name) ||
          (name === "loss" && !strands) ||
          // Whatever the order, services start and end at the same times, and as many customers give up.
          (isTotal && own === undefined && end - first === all.length && schedule.backlog === 0);
      if (!inOrder && !orderFree) return undefined;
      if (own === undefined) return [resultsOf(), 1];
      if (!OF_TIME.includes(name)) return shares && [resultsOf((interval) => shares.of(own, interval)), 1];
      return shares?.constant && name !== "asleep" ? [resultsOf(), shares.constant[own]] : undefined;
    };
    const lawOf = (quantity: Quantity, name: string, isTotal: boolean): Law | undefined => {
      const [results, share] = view(quantity, isTotal) ?? [];
      const law = results?.law(name === "totalDelay" ? "delay" : name);
      return law && thinnedLaw(law, share as number, limit);
    };
    // Under `repeat`, those who starve for longer than any run would falsify a mean that rests on all being served.
    const meansHold =
      reneging === 0 && !strands && !(schedule.repeat && DISCIPLINES[discipline].starves && hasAny(model, "capacity"));
    return {
      cost: 1,
      alwaysVaries: true,
      law: (quantity) => lawOf(quantity, quantity.name, false),
      moment(quantity, which) {
        const count = { work: "system", workFound: "found" }[quantity.name];
        if (which === "variance" || (inOrder && !count)) return undefined;
        const mean = lawOf(quantity, count ?? quantity.name, meansHold)?.mean();
        return mean && count ? product(mean, work) : mean;
      },
      scalar(scalar): Value | undefined {
        const { name, within } = scalar;
        const [results, share] = view(scalar, name !== "answeredWithin") ?? [];
        if (!results) return undefined;
        if (name === "loss")
          return sumOfValues(["blocking", ...(strands ? ["stranded"] : [])].map((own) => results.scalar(own)));
        const found = results.scalar(name, within);
        return found && rounded(found.value * (share as number), 0, found.error);
      },
      whyNot: ({ name }) =>
        inOrder || OF_TIME.includes(name)
          ? undefined
          : `it is solved for fifo, and does not carry over to ${discipline}`,
    };
  };
  return { ...part(0, all.length), inInterval: (interval) => part(interval, interval + 1) };
}

function solve(model: EventModel, schedule: Schedule, all: readonly Rates[], limit: WorkLimit): Solved {
  const times = model.measures.flatMap((measure) => timeOf(measure) ?? []);
  const waits = model.measures.filter((measure) => !("quantity" in measure) || measure.quantity.name === "wait");
  const lead = Math.max(0, ...waits.flatMap((measure) => timeOf(measure) ?? []));
  const [{ count }] = all;
  const pass = schedule.repeat
    ? periodicPass(all, lead, limit)
    : passFrom(certainly(schedule.backlog, count), count, all, lead, limit);
  const customers = lazy(() => {
    if (hasAny(model, "speedBySystem"))
      throw new Unsolved(
        "with a schedule, the fate of a customer is solved only at a speed that does not use `system`",
      );
    return customersOf(pass, schedule.repeat, [0, ...times], limit);
  });
  const most = {
    queue: all.reduce((longest, { capacity }) => Math.max(longest, capacity), schedule.backlog - count),
    serving: model.server.count,
  };
  return { pass, customers, most, limit };
}

/** The time at which a measure reads the distribution of a wait or a delay. */
function timeOf(measure: Measure): number | undefined {
  if (measure.type === "scalar") return measure.scalar.within;
  return measure.type === "probability" && !measure.quantity.integerValued ? measure.threshold : undefined;
}

/** Each class's share of the arrivals, unless that depends on the number present. */
function classShares(
  model: EventModel,
  intervals: number,
): { of(own: number, interval: number): number; constant?: readonly number[] } | undefined {
  const given = model.classes?.shares;
  if (given || !model.classes) return given && { of: (own) => given[own], constant: given };
  if (hasAny(model, "rateBySystem")) return undefined;
  const byInterval = Array.from({ length: intervals }, (_, interval) => {
    const rates = streamsOf(model).map(({ arrivals }) => arrivalRate(arrivals, interval) as number);
    return rates.map((rate) => rate / total(rates));
  });
  const [some, ...others] = byInterval.filter(([share]) => !Number.isNaN(share));
  const isConstant = others.every((own) => own.every((share, n) => Math.abs(share - some[n]) <= 1e-14 * share));
  return { of: (own, interval) => byInterval[interval][own], constant: isConstant ? some : undefined };
}
