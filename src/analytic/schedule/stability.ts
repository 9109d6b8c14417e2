/** Whether a model with a schedule ends, or settles into a periodic state. It applies the plain rules to its averages. */
import { total } from "../../numerics/pmf/index.js";
import { allValues, streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, NetworkModel, Route, Step } from "../../scenario/model/model.js";
import { namedStations } from "../../scenario/model/names.js";
import { allSteps, type QueueAndServer, queuesOf, targetsOf } from "../../scenario/model/network.js";
import { entriesOf, reachable, successorsOf } from "../../scenario/model/network-graph.js";
import { reachOf } from "../../scenario/model/reach.js";
import { inInterval, intervalCount, spanOfSchedule } from "../../scenario/model/schedule.js";
import { traceDuration, traceOf } from "../../scenario/model/trace.js";
import { finiteRun, whyEndless } from "../network/stability/index.js";
import type { Stability, StabilityRule } from "../solver.js";
import { arrivalWeights, averaged } from "./averaged.js";
import { SCHEDULE_FEATURES, type ScheduledModel } from "./scheduled.js";

type Plain = EventModel | NetworkModel;

const OUTLASTING = "services outlast a fall of server.count";
const BY_TIMING = "that is only an average, and the true load depends on when the customers come";

/** `plain` is the rule for the same model without a schedule. */
export function scheduleStability(plain: StabilityRule<Plain>): StabilityRule<ScheduledModel> {
  return {
    accepts: [...plain.accepts, SCHEDULE_FEATURES],
    judge: (model) => (model.schedule.repeat ? repeated(model, plain) : onePass(model, plain)),
  };
}

function onePass(model: ScheduledModel, plain: StabilityRule<Plain>): Stability {
  const endless = model.kind === "network" && whyEndless(afterTheEnd(model));
  if (endless) return { load: null, stable: false, reason: endless };
  const [mean, trace] = [averaged(model), traceOf(model)];
  const found = mean.kind === "network" && !trace ? finiteRun(mean) : plain.judge(mean);
  // The load of a trace is that between its first and its last arrival.
  const factor = trace
    ? (traceDuration(trace) / spanOfSchedule(model.schedule)) * (total(arrivalWeights(model)) / trace.times.length)
    : 1;
  const scaled = (load: number | null): number | null =>
    load !== null && load < Infinity && !hasAny(model, "timeByCustomer", "gapByCustomer") ? load * factor : null;
  return {
    load: scaled(found.load),
    ...(found.loads && { loads: found.loads.map(scaled) }),
    stable: true,
    ...(mean.kind === "network" && found.stable && found.reason && { reason: found.reason }),
  };
}

/** The network under the last values, with customers who start wherever some may be left at the end. */
function afterTheEnd(model: NetworkModel & ScheduledModel): NetworkModel {
  const last = inInterval(model, intervalCount(model.schedule) - 1);
  const { classesAt } = reachOf(model);
  const paths = last.paths.map((path, index): Step[] => {
    const entries = classesAt.flatMap((classes, station): Step[][] =>
      classes.includes(index) ? [[{ type: "route", route: { type: "station", station } }]] : [],
    );
    return entries.length === 0 ? [] : [{ type: "parallel", branches: [path, ...entries], need: entries.length + 1 }];
  });
  const streams = paths.map(() => ({ arrivals: { process: "poisson" as const, rate: 1 } }));
  const classes = model.classes && { names: model.classes.names };
  return { ...last, paths, classes, group: undefined, arrivals: { process: "per-class", streams } };
}

function repeated(model: ScheduledModel, plain: StabilityRule<Plain>): Stability {
  const mean = averaged(model);
  const { critical: _, ...found } = plain.judge(mean);
  const isRough = roughLoads(model);
  if (found.stable) {
    if (!isRough.includes(true)) return found;
    const caveat =
      "A periodic state is not certain, since the true load depends on when the customers come. The figures assume " +
      "one, and slotq simulate watches for growth.";
    return { caveat, ...found, watchesGrowth: true };
  }
  const queues = queuesOf(model);
  const isDoubtful = queues.map(({ server }, index) => isRough[index] || server.scheduled?.count !== undefined);
  const relieved = <Own extends QueueAndServer>(own: Own, index: number): Own =>
    isDoubtful[index] ? { ...own, server: { ...own.server, count: Infinity, speeds: undefined } } : own;
  const rest = plain.judge(
    mean.kind === "event" ? relieved(mean, 0) : { ...mean, stations: mean.stations.map(relieved) },
  );
  if (!rest.stable) return { ...found, reason: rest.reason };

  const loads = (found.loads ?? [found.load]).map((load, index) => (isDoubtful[index] ? (load ?? 0) : -1));
  const worst = loads.indexOf(loads.reduce((a, b) => Math.max(a, b)));
  const where = model.kind === "network" ? ` of ${namedStations(model, [worst])}` : "";
  const size = loads[worst] >= 1 - 1e-9 ? Number(loads[worst].toPrecision(4)) : "too high";
  const reason =
    `the load${where} over a period is ${size}, but ${isRough[worst] ? BY_TIMING : OUTLASTING}, so the queue may or ` +
    "may not grow without end; watch whether the simulated queue drifts";
  return { ...found, stable: true, reason, watchesGrowth: true };
}

/**
 * For each station, whether its averaged load may differ from the true one. They are the same if every scheduled work
 * and route on the way there is met at the instant of a Poisson arrival.
 */
function roughLoads(model: ScheduledModel): boolean[] {
  const usesSystem = (formulas: readonly unknown[] = []): boolean =>
    formulas.some((own) => allValues(own).some((formula) => typeof formula !== "number"));
  const streams = streamsOf(model).map(({ arrivals }) => arrivals);
  const isPrompt = streams.every((own) => own.process === "poisson" && !usesSystem([own.rate]));
  const ratesVary = streams.some((own) => own.process === "poisson" && usesSystem(own.scheduled?.rate));
  const isRough = ({ queue, server }: QueueAndServer, isLate: boolean): boolean => {
    const { time, speed } = server.scheduled ?? {};
    const thins = queue.scheduled?.join;
    if (server.count === Infinity && !usesSystem(speed)) return false;
    if (ratesVary || usesSystem(speed) || usesSystem(thins) || (server.clock !== undefined && (time || speed)))
      return true;
    if (time && (usesSystem([queue.join ?? 1]) || queue.preempt === "resample")) return true;
    return Boolean(time || thins) && (isLate || !isPrompt || queue.retry !== undefined);
  };
  if (model.kind === "event") return [isRough(model, false)];

  const firstSteps = isPrompt ? model.paths.flatMap(([step]) => (step ? promptSteps(step) : [])) : [];
  const laterSteps = allSteps(model).filter((step) => !firstSteps.includes(step));
  const successors = successorsOf(model);
  const late = new Set([...successors.flat(), ...entriesOf(laterSteps)]);
  const shifted = reachable(
    [
      ...entriesOf(laterSteps.filter(isScheduledStep)),
      ...model.stations.flatMap(({ next }) => (isScheduledRoute(next) ? targetsOf(next) : [])),
    ],
    (index) => successors[index],
  );
  return model.stations.map(
    (station, index) => (shifted.has(index) && station.server.count < Infinity) || isRough(station, late.has(index)),
  );
}

/** A step, and those within it that are taken only at the instant at which it starts. */
function promptSteps(step: Step): Step[] {
  if (step.type === "route") return [step];
  if (step.type === "to" && (step.times || step.retries)) return [step];
  const lists = step.type === "to" ? [step.steps] : step.branches;
  return [step, ...lists.flatMap(([first]) => (first ? promptSteps(first) : []))];
}

function isScheduledStep(step: Step): boolean {
  return step.type === "route" ? isScheduledRoute(step.route) : step.type === "to" && step.scheduled !== undefined;
}

function isScheduledRoute(route: Route): boolean {
  return route.type === "class" ? route.routes.some(isScheduledRoute) : "scheduled" in route;
}
