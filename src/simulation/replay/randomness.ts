/** Decides whether two replays of a trace can differ. In case of doubt they are taken to be random. */

import type { DistributionSpec } from "../../distributions/spec.js";
import { denoise, evaluate, type Formula } from "../../scenario/expression/formula.js";
import { allValues } from "../../scenario/model/classes.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import type {
  DistributionTemplate,
  EventModel,
  NetworkModel,
  Route,
  SlottedModel,
  Station,
  Step,
  Timing,
  TraceArrivals,
} from "../../scenario/model/model.js";
import { allSteps, stationModels } from "../../scenario/model/network.js";
import { usesColumns } from "../../scenario/model/varying.js";
import { slotOf } from "../slotted/arrivals/trace.js";

/** A formula for a probability is evaluated at no more than this many counts. */
const MOST_TRIED = 1e5;

/** `mostPresent` bounds the number of customers at the station. */
export function replayIsRandom(
  model: SlottedModel | EventModel,
  trace: TraceArrivals,
  mostPresent = trace.times.length,
): boolean {
  const { classes, queue, server } = model;
  return (
    trace.intervals !== undefined ||
    (classes?.shares ?? []).some(isUncertain) ||
    DISCIPLINES[queue.discipline].isRandom ||
    [...allValues(server.time), server.activation?.setup, server.activation?.shutdown].some(isDrawn) ||
    (model.kind === "event" ? inEvents(model, mostPresent) : inSlots(model, trace))
  );
}

export function networkReplayIsRandom(model: NetworkModel, trace: TraceArrivals): boolean {
  const isChosen = (route: Route): boolean =>
    route.type === "class"
      ? route.routes.some(isChosen)
      : (route.type === "chance" && route.probabilities.some(isUncertain)) ||
        (route.type === "among" && route.balance.rule !== "round-robin");
  const inStep = (step: Step): boolean =>
    step.type === "route"
      ? isChosen(step.route)
      : step.type === "to" &&
        (isUncertain(step.probability ?? 1) || [step.times, step.timeout, step.backoff].some(isDrawn));
  const inStation = ({ next, replicas, becomes }: Station): boolean =>
    isChosen(next) ||
    (replicas !== undefined && replicas.balance.rule !== "round-robin") ||
    (becomes ?? []).some(({ probabilities }) => probabilities.some(isUncertain));
  return (
    // With branches and retries, a customer may be at one station several times over.
    stationModels(model).some((station) => replayIsRandom(station, trace, Infinity)) ||
    model.stations.some(inStation) ||
    allSteps(model).some(inStep)
  );
}

function inEvents(
  { queue: { join, retry, patience, patienceByRow, scheduled }, server: { failures, scheduled: changing } }: EventModel,
  mostPresent: number,
): boolean {
  return (
    [...new Set([join, ...(scheduled?.join ?? [])])].some((own) =>
      allValues(own).some((chance) => isSometimesUncertain(chance, mostPresent)),
    ) ||
    (changing?.time ?? []).some((time) => allValues(time).some(isDrawn)) ||
    isUncertain(retry?.probability ?? 0) ||
    [retry?.after, failures?.after, failures?.repair, ...allValues<Timing | undefined>(patienceByRow ?? patience)].some(
      isDrawn,
    )
  );
}

function inSlots({ server: { time, batch, availability } }: SlottedModel, trace: TraceArrivals): boolean {
  return (
    isSometimesUncertain(batch?.startProbability, batch?.threshold ?? 0) ||
    [availability?.up ?? [], ...(availability?.transitions ?? [])].some((row) => row.some(isUncertain)) ||
    (trace.classes !== undefined && orderMatters(trace, trace.classes)) ||
    (allValues(time).some(usesColumns) && Object.values(trace.columns).some((column) => orderMatters(trace, column)))
  );
}

/** The arrivals of a slot join in random order. That matters only if their rows differ in a column. */
function orderMatters(trace: TraceArrivals, column: Float64Array | Uint16Array): boolean {
  return column.some(
    (value, row) => row > 0 && value !== column[row - 1] && slotOf(trace, row) === slotOf(trace, row - 1),
  );
}

function isUncertain(probability: number): boolean {
  return probability > 0 && probability < 1;
}

/** Whether `probability` is uncertain for some count below `counts`. */
function isSometimesUncertain(probability: Formula | undefined, counts: number): boolean {
  if (probability === undefined) return false;
  const tried = Math.min(counts, typeof probability === "number" ? 1 : MOST_TRIED);
  for (let count = 0; count < tried; count++) if (isUncertain(denoise(evaluate(probability, () => count)))) return true;
  return false;
}

function isDrawn(timing: Timing | DistributionSpec | undefined): boolean {
  return timing !== undefined && (timing.dist === "varying" ? !isFixed(timing.template) : timing.dist !== "constant");
}

function isFixed({ dist, of }: DistributionTemplate): boolean {
  return dist === "constant" || (dist === "by-size" && (of as DistributionTemplate[]).every(isFixed));
}
