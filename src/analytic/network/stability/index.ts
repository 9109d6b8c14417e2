/**
 * Whether a network has a steady state. Each station is judged by the rule of the event model: under its offered
 * traffic for its load, and under the traffic that is certain for the verdict that its queue must grow.
 */
import { distribution } from "../../../distributions/index.js";
import { type Feature, hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import { namedStations } from "../../../scenario/model/names.js";
import { allSteps, stationModels } from "../../../scenario/model/network.js";
import { otherTimes } from "../../../scenario/model/random-times.js";
import { isOneQueue } from "../../../scenario/model/station-systems.js";
import { specAt } from "../../../scenario/model/varying.js";
import { eventStability } from "../../event/stability.js";
import { stabilityAt } from "../../shared/load.js";
import type { Stability, StabilityRule } from "../../solver.js";
import { trafficOf } from "../traffic/index.js";
import { circleOf } from "./deadlock.js";
import { isBounded, whyUnproven } from "./doubts.js";
import { Failures } from "./failures.js";
import { withLastingRates } from "./lasting-rates.js";
import { stationStabilities } from "./loads.js";
import { certainHalt, certainOverload } from "./overload.js";
import { arrivalsAlone } from "./queues.js";

// biome-ignore format: one subject a line
export const NETWORK_FEATURES: readonly Feature[] = [
  "replicas", "inTurn", "fewest", "sample", "overflow", "block", "becomes",
  "calls", "times", "timeout", "stepRetries", "parallel", "partialNeed", "cancel",
];

export const networkStability: StabilityRule<NetworkModel> = {
  accepts: [...eventStability.accepts, NETWORK_FEATURES],
  judge(model) {
    if (isOneQueue(model)) return ofOneQueue(model);
    const endless = whyEndless(model) ?? infiniteMean(model);
    if (endless) return { load: null, stable: false, reason: endless };
    const lasting = withLastingRates(model);
    const found = offered(lasting);
    const loads = loadsOf(found);
    // A station that blocks is never overfull itself, but passes its overload back.
    const passesBack = (index: number): boolean =>
      model.stations[index].whenFull?.type === "block" && !stabilityAt(found[index].load ?? 0).stable;
    const suspects = [...found.keys()].filter((index) => !found[index].stable || passesBack(index));
    const halt = suspects.length > 0 && ((ratesHold(model) && certainOverload(lasting)) || certainHalt(model));
    if (halt) return { ...loads, stable: false, reason: halt };

    const doubted = found.findIndex(({ stable, reason }) => stable && reason);
    const reason =
      warningOf(model) ?? (doubted < 0 ? undefined : `at ${namedStations(model, [doubted])}, ${found[doubted].reason}`);
    const caveat = isBounded(model) ? undefined : caveatOf(model, suspects);
    const watchesGrowth = caveat !== undefined || found.some((own) => own.watchesGrowth);
    return {
      ...loads,
      stable: true,
      ...(reason && { reason }),
      ...(caveat && { caveat }),
      ...(watchesGrowth && { watchesGrowth }),
    };
  },
};

/** A trace ends, and so do its queues, unless a customer never does. `model` has no times from the trace's columns. */
export function replayedNetwork(model: NetworkModel): Stability {
  const endless = whyEndless(model);
  return endless ? { load: null, stable: false, reason: endless } : finiteRun(model);
}

/** The loads and the warning of a network whose arrivals stop. */
export function finiteRun(model: NetworkModel): Stability {
  const reason = warningOf(model);
  return { ...loadsOf(offered(model)), stable: true, ...(reason && { reason }) };
}

function ofOneQueue(model: NetworkModel): Stability {
  const own = eventStability.judge(stationModels(model)[0]);
  return {
    ...own,
    loads: [own.load],
    ...(!own.stable && { reason: `at ${namedStations(model, [0])}, ${own.reason}` }),
  };
}

/** Closed customers who never rest offer an infinite load, and then that of the open ones is given. */
function offered(model: NetworkModel): Stability[] {
  const { rates, chains, flows } = trafficOf(model);
  const all = stationStabilities(model, { rates, chains });
  if (chains.length === 0 || flows.length === 0) return all;
  return stationStabilities(model, { rates, chains: [] }).map((open, index) => ({
    ...(open.stable ? all[index] : open),
    load: all[index].load ?? (open.load || null),
  }));
}

function loadsOf(found: readonly Stability[]): Pick<Stability, "load" | "loads"> {
  const loads = found.map(({ load }) => load);
  const largest = loads.reduce((most: number, load) => Math.max(most, load ?? 0), 0);
  // Stations that nobody reaches do not give a load of 0 to a network whose others have none.
  return { load: largest === 0 && loads.includes(null) ? null : largest, loads };
}

/** Whether the arrivals keep their lasting rates while a queue grows. Work that goes on unseen is not in `system`. */
function ratesHold(model: NetworkModel): boolean {
  if (hasAny(model, "gapByCustomer")) return false;
  const failures = new Failures(model);
  return !hasAny(model, "rateBySystem") || !allSteps(model).some((step) => failures.mayEndEarly(step));
}

export function whyEndless(model: NetworkModel): string | undefined {
  const { endless } = trafficOf(model);
  if (!endless || endless.cause === "circuits") return undefined;
  const who = model.classes ? `customers of class ${model.classes.names[endless.class]}` : "customers";
  const where = namedStations(model, endless.stations);
  return {
    "no-exit": `${who} or their calls never get out of ${where}, so there is no steady state; give a next there a way to exit`,
    calls: `the calls of ${where} multiply without end, since each leads to at least one more on average`,
    times: `a step that leads to ${where} has times with an infinite mean, so there is no steady state`,
  }[endless.cause];
}

function infiniteMean(model: NetworkModel): string | undefined {
  const backoffs = allSteps(model).flatMap((step) =>
    step.type === "to" && step.backoff ? [["backoff", specAt(step.backoff, { attempt: 1 })] as const] : [],
  );
  const found = [...otherTimes(arrivalsAlone(model)), ...backoffs].find(
    ([, law]) => distribution(law).mean === Infinity,
  );
  return found && `${found[0]} has an infinite mean, so there is no steady state`;
}

/** What no run can rule out. */
function warningOf(model: NetworkModel): string | undefined {
  const circle = circleOf(model);
  if (circle.length > 0)
    return (
      `The servers of ${namedStations(model, circle)} may come to block or call each other in a circle. ` +
      "The figures hold only until such a deadlock, which nothing here ends."
    );
  const { endless } = trafficOf(model);
  return (
    endless &&
    `Closed customers end up in separate circuits of ${namedStations(model, endless.stations)}. Chance decides for good how ` +
      "many each has, and the figures are averages over that."
  );
}

function caveatOf(model: NetworkModel, suspects: readonly number[]): string | undefined {
  const where = whyUnproven(model);
  const cause =
    suspects.length > 0
      ? `the load of ${namedStations(model, suspects)} is 1 or more unless failures, cancellations or balancing relieve it`
      : where && `loads below 1 do not prove one ${where}`;
  return (
    cause && `A steady state is not certain: ${cause}. The figures assume one, and slotq simulate watches for growth.`
  );
}
