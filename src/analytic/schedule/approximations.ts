/** The approximations that stand beside the exact figures of a model with a `schedule`. */
import { lazyBy } from "../../numerics/lazy.js";
import { WorkLimit } from "../../numerics/work-limit.js";
import type { Formula } from "../../scenario/expression/formula.js";
import { isByClass } from "../../scenario/model/classes.js";
import type { Model, Station } from "../../scenario/model/model.js";
import { queuesOf, subjectOf } from "../../scenario/model/network.js";
import { inInterval, OWN_STEADY_STATE, valueIn } from "../../scenario/model/schedule.js";
import { UNASKED_WORK } from "../asking.js";
import { exponentialRate } from "../event/shared/inputs.js";
import { isEventModel } from "../network/one-queue.js";
import type { Answer, Answers } from "../solver.js";
import { stability } from "../stability.js";
import { solveSchedule } from "./index.js";
import { hasArrivals, type ScheduledModel } from "./scheduled.js";

const AS_SPEED = "scheduled time taken as a change of speed";

/** The operations that all the steady states may take, and those that each takes beside what its solvers count. */
const STEADY_WORK = 2e9;
const MODEL_COST = 1e6;

type Measures = Answers["measures"];

/** Adds each interval as a steady state of its own, which is what Erlang calculators give. */
export function withSteadyStates(
  model: ScheduledModel,
  answers: Answers,
  solve: (model: Model, limit: WorkLimit) => Answers,
  limit: WorkLimit,
): Answers {
  const lists = Object.values(model.schedule.values);
  const keys = (answers.intervals ?? []).map((_, interval) => lists.map((list) => list[interval]).join());
  const budget = new WorkLimit(STEADY_WORK, limit);
  let left = new Set(keys).size;
  const steadyState = lazyBy(
    (interval: number): Measures | undefined => {
      // Each takes a share, so that one hard interval leaves work for the others.
      const share = Math.max(10 * MODEL_COST, (2 * budget.remaining) / left--);
      if (budget.remaining < MODEL_COST) return undefined;
      budget.spend(MODEL_COST, OWN_STEADY_STATE);
      const own = { ...inInterval(model, interval), distributions: [] };
      const isOpen = hasArrivals(model, interval) && queuesOf(own).every(({ server }) => server.count > 0);
      return isOpen && stability(own).stable ? solve(own, new WorkLimit(share, budget)).measures : undefined;
    },
    (interval) => keys[interval],
  );
  const intervals = answers.intervals?.map((own, interval) => beside(own, steadyState(interval), OWN_STEADY_STATE));
  return { ...answers, intervals };
}

/**
 * Work is drawn at admission, so an exact method must tell apart the customers of every interval whose `time` differs,
 * in service and in the queue. Where none does, this adds the figures of the queue in which the new mean at once applies
 * to all who are present.
 */
export function withTimeAsSpeed(model: ScheduledModel, answers: Answers, limit: WorkLimit): Answers {
  const station = model.kind === "event" ? model : isEventModel(model) ? model.stations[0] : undefined;
  const server = station && timeAsSpeed(station.server);
  const measures = model.measures.filter((measure) => {
    const subject = subjectOf(measure);
    return subject && !answers.measures[measure.name].exact && !["work", "workFound"].includes(subject.name);
  });
  if (!server || measures.length === 0) return answers;
  const changed =
    model.kind === "event" ? { ...model, server } : { ...model, stations: [{ ...model.stations[0], server }] };
  const found = solveSchedule({ ...changed, measures, distributions: [] }, new WorkLimit(3 * UNASKED_WORK, limit));
  return {
    ...answers,
    measures: beside(answers.measures, found.measures, AS_SPEED),
    intervals: answers.intervals?.map((own, interval) => beside(own, found.intervals?.[interval], AS_SPEED)),
  };
}

/** The server with work of mean 1 and a scheduled speed, if its time is scheduled and always exponential. */
function timeAsSpeed(server: Station["server"]): Station["server"] | undefined {
  const { time: times, ...scheduled } = server.scheduled ?? {};
  const rates = times?.map((time) => (isByClass(time) ? undefined : exponentialRate(time)));
  if (!rates?.every((rate) => rate !== undefined) || server.speeds || server.count === Infinity) return undefined;
  const speed = rates.map((rate, interval): Formula => {
    const own = valueIn(server, "speed", interval);
    return typeof own === "number" ? own * rate : { operator: "*", operands: [own, rate] };
  });
  return { ...server, time: { dist: "exponential", mean: 1 }, speed: speed[0], scheduled: { ...scheduled, speed } };
}

/** The answers, each with the figure of another system as an approximation. */
function beside(answers: Measures, others: Measures | undefined, method: string): Measures {
  if (!others) return answers;
  const entries = Object.entries(answers).map(([name, answer]): [string, Answer] => {
    const other = others[name];
    const figure = other?.exact ?? other?.approximations.find(({ kind }) => kind === "approximation");
    if (!figure || answer.meaningless) return [name, answer];
    const added = { value: figure.value, kind: "approximation", method } as const;
    return [name, { ...answer, approximations: [...answer.approximations, added] }];
  });
  return Object.fromEntries(entries);
}
