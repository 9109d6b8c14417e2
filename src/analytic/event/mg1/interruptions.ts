/**
 * The means of M/G/1 whose services are interrupted: by higher classes, by later arrivals under LIFO, or by failures at a
 * constant rate. Each class sees a plain queue in which the completion times take the place of the services (Gaver 1962).
 */
import { distribution } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel, Failures, Preemption } from "../../../scenario/model/model.js";
import { constantLaw } from "../../shared/laws.js";
import { LOAD_NOISE } from "../../shared/load.js";
import { EXACT_ZERO, inTail, rounded } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { meanSlowdown } from "../classes/own-work.js";
import { type ClassTimes, classSolution } from "../classes/results.js";
import { thinnedLaw } from "../classes/thinning.js";
import { exponentialRate, type PoissonClasses, poissonClassesOf } from "../shared/inputs.js";
import { geometricLaw, headThen, TINY } from "../shared/real-laws.js";
import { COMPLETION_ERROR, type Completion, completionOf } from "./completion.js";

const COST = 2e4;

export const completionTimes: Solver<EventModel> = {
  method: "M/GI/1 by completion times (Gaver)",
  byClass: true,
  accepts: ["poisson", "renewal", "classes", "timeByClass", SIZE_BLIND, "resume", "restart", "resample", "failures"],
  solve(model, limit) {
    const [classes, { discipline, preempt }, { failures }] = [poissonClassesOf(model), model.queue, model.server];
    if (!classes) return undefined;
    if (failures) return preempt ? undefined : withFailures(model, classes, failures, limit);
    return preempt && (discipline === "lifo" ? underLifo : underPriority)(model, classes, preempt, limit);
  },
};

/** Interruptions that begin at `rate`, with the first two moments of their length. */
interface Interruptions {
  readonly rate: number;
  readonly mean: number;
  readonly square: number;
}

/** The factor by which the interruptions lengthen the time in service. */
function stretchOf({ rate, mean }: Interruptions): number {
  return 1 + rate * mean;
}

function squareOf(completion: Completion, breaks: Interruptions): number {
  const { inService } = completion;
  return completion.square(stretchOf(breaks)) + (inService && breaks.rate * inService * breaks.square);
}

/** The mean rest of an interruption, as seen by an arrival at a server that is idle but for the interruptions. */
function residualOf(breaks: Interruptions): number {
  return (breaks.rate * breaks.square) / (2 * stretchOf(breaks));
}

function preempted(
  completion: Completion,
  breaks: Omit<Interruptions, "square">,
  wait: Value,
  accuracy: number,
): ClassTimes {
  const preemptions = breaks.rate * completion.inService;
  const withError = (slowdown: Value | undefined): Value | undefined =>
    slowdown && rounded(slowdown.value, accuracy, slowdown.error);
  return {
    wait,
    held: rounded(completion.inService, accuracy),
    displaced: rounded(preemptions * breaks.mean, accuracy),
    preemptions: rounded(preemptions, accuracy),
    slowdown: () => withError(completion.slowdown(wait, 1 + breaks.rate * breaks.mean)),
  };
}

/** 1 - `load`, if there is a steady state. */
function slackAt(load: number, whose: string): number {
  if (load < 1 - LOAD_NOISE) return 1 - load;
  const needed =
    load < Infinity ? `${Number(load.toPrecision(4))} times the time that is left to it` : "an infinite mean time";
  throw new Unsolved(`${whose} has no steady state: with the work that pre-emptions discard, it needs ${needed}`);
}

function errorOf(mode: Preemption): number {
  return mode === "resume" ? 1e-14 : COMPLETION_ERROR;
}

/** Class by class from the top: the busy periods of the higher classes are the interruptions of the next. */
function underPriority(model: EventModel, classes: PoissonClasses, mode: Preemption, limit: WorkLimit): Solution {
  const levelOf = lazyBy((index: number): { times: ClassTimes; busy: Interruptions; accuracy: number } => {
    const above = index > 0 ? levelOf(index - 1) : { busy: { rate: 0, mean: 0, square: 0 }, accuracy: 1e-12 };
    const [breaks, rate] = [above.busy, classes.rates[index]];
    const completion = completionOf(mode, classes.services[index], breaks.rate, limit);
    const load = rate && rate * stretchOf(breaks) * completion.inService;
    const slack = slackAt(load, `class ${model.classes?.names[index]}`);
    const squares = rate && rate * squareOf(completion, breaks);
    const accuracy = (above.accuracy + (breaks.rate > 0 ? errorOf(mode) : 1e-14)) * (1 + load / slack);
    const wait = rounded(squares / (2 * slack) + residualOf(breaks), 3 * accuracy);
    // A busy period starts with a completion time or an interruption, and the class's own arrivals extend it.
    const starts = breaks.rate + rate;
    const [first, second] = [load + breaks.rate * breaks.mean, squares + breaks.rate * breaks.square];
    const square = (second / slack ** 2 + (first && first * squares) / slack ** 3) / starts;
    const busy = rate === 0 ? breaks : { rate: starts, mean: first / (starts * slack), square };
    return { times: preempted(completion, breaks, wait, accuracy), busy, accuracy };
  });
  return classSolution(model, COST, classes.rates, (index) => levelOf(index).times);
}

/**
 * Every arrival interrupts, for its own delay. The customers form a stack whose height is geometric, and each is of a
 * class with that class's share of the time in service (Kelly 1979, section 3.3; Asmussen and Glynn 2017).
 */
function underLifo(model: EventModel, classes: PoissonClasses, mode: Preemption, limit: WorkLimit): Solution {
  const { rates, services, all } = classes;
  const stack = lazy(() => {
    const completions = services.map((service) => completionOf(mode, service, all.rate, limit));
    const loads = rates.map((rate, index) => rate && rate * completions[index].inService);
    const load = total(loads);
    const slack = slackAt(load, "the queue");
    return { completions, loads, load, slack, accuracy: 1e-12 + errorOf(mode) / slack };
  });
  const system = (): Law =>
    geometricLaw(0, -Math.log(stack().load), (value) => inTail(value, 2 * stack().accuracy, TINY));
  const queue = (): Law => headThen(Float64Array.of(stack().slack), stack().load, system(), stack().accuracy);
  const timesOf = (index: number): ClassTimes => {
    const { completions, loads, load, slack, accuracy } = stack();
    const ofClass = (count: () => Law) => (): Law => thinnedLaw(count(), loads[index] / load, limit);
    const breaks = { rate: all.rate, mean: load / (all.rate * slack) };
    return {
      ...preempted(completions[index], breaks, EXACT_ZERO, accuracy),
      laws: { wait: () => constantLaw(0), system: ofClass(system), queue: ofClass(queue) },
    };
  };
  return classSolution(model, COST, rates, timesOf, { system, queue });
}

/** Cobham's formula for the completion times. On the calendar clock an arrival may also find an idle server down. */
function withFailures(
  model: EventModel,
  classes: PoissonClasses,
  failures: Failures,
  limit: WorkLimit,
): Solution | string {
  const [rate, repair] = [exponentialRate(failures.after), distribution(failures.repair)];
  if (!rate) return "the formulas for failures need an exponential server.failures.after";
  const breaks = { rate, mean: repair.mean, square: repair.moment(2) };
  const stretch = stretchOf(breaks);
  const slackAbove = (index: number): number => {
    const traffic = classes.between(0, index);
    return 1 - (traffic ? traffic.rate * traffic.service.mean * stretch : 0);
  };
  const slack = slackAbove(classes.rates.length);
  const inProgress =
    (classes.all.rate * squareOf(completionOf("resume", classes.all.service, rate, limit), breaks)) / 2;
  const residual = inProgress + (failures.clock === "calendar" ? slack * residualOf(breaks) : 0);
  return classSolution(model, COST, classes.rates, (index) => {
    const slacks = model.queue.discipline === "priority" ? slackAbove(index) * slackAbove(index + 1) : slack;
    const [wait, service] = [rounded(residual / slacks, 1e-11), classes.services[index]];
    return { wait, held: rounded(stretch * service.mean), slowdown: () => meanSlowdown(wait, service, limit, stretch) };
  });
}
