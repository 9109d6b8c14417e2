import { distribution } from "../../distributions/index.js";
import { memoised } from "../memoised.js";
import { allValues } from "../model/classes.js";
import type { DistributionTemplate, Step, Timing } from "../model/model.js";
import { allSteps } from "../model/network.js";
import { allTimes, scheduleOf } from "../model/schedule.js";
import type { EventSystem, NetworkSystem, System } from "../model/system.js";

const INTEGER_FAMILIES = ["bernoulli", "binomial", "poisson", "geometric", "negative-binomial", "integers"];

/** Whether every event happens at an integer time, so that every wait and period is integer-valued. */
export function hasIntegerTimes(system: System): boolean {
  // A service may start where an interval does.
  if (scheduleOf(system)?.bounds.some((bound) => !Number.isInteger(bound))) return false;
  if (system.kind === "network") return isIntegerNetwork(system);
  return system.kind !== "event" || (hasIntegerGaps(system) && isIntegerStation(system));
}

const isIntegerNetwork = memoised((network: NetworkSystem): boolean => {
  const isIntegerStep = (step: Step): boolean =>
    step.type !== "to" || [step.timeout, step.backoff].every((time) => !time || isIntegerValued(time));
  return hasIntegerGaps(network) && network.stations.every(isIntegerStation) && allSteps(network).every(isIntegerStep);
});

function isIntegerStation({ queue, server }: Pick<EventSystem, "queue" | "server">): boolean {
  const { batch, activation, failures } = server;
  const timings = [
    ...allTimes(server),
    ...allValues(queue.patience),
    queue.retry?.after,
    activation?.setup,
    activation?.shutdown,
    failures?.after,
    failures?.repair,
  ];
  return (
    queue.discipline !== "sharing" &&
    server.speed === 1 &&
    !server.speeds &&
    !server.scheduled?.speed &&
    timings.every((timing) => timing === undefined || isIntegerValued(timing)) &&
    [queue.quantum, server.clock, batch?.timeout, activation?.t].every(
      (time) => time === undefined || Number.isInteger(time),
    )
  );
}

export function hasIntegerGaps({ arrivals }: Pick<EventSystem, "arrivals">): boolean {
  if (arrivals.process === "renewal") return isIntegerValued(arrivals.interarrival);
  if (arrivals.process === "per-class") return arrivals.streams.every(hasIntegerGaps);
  if (arrivals.process === "trace")
    return !arrivals.intervals && [arrivals.start, 1 / arrivals.ticksPerUnit].every(Number.isInteger);
  if (arrivals.process === "poisson") return arrivals.rate === 0;
  return arrivals.process === "finite" && isIntegerValued(arrivals.idle);
}

function isIntegerValued(timing: Timing): boolean {
  return timing.dist === "varying" ? isAlwaysInteger(timing.template) : distribution(timing).integerValued;
}

/**
 * Decides from the form of the expressions, so that true holds for all values of the variables. In doubt it is false.
 */
function isAlwaysInteger(template: DistributionTemplate): boolean {
  const { dist, shift = 0, value, values, of, testTime } = template;
  if (!isIntegerFormula(shift)) return false;
  if (INTEGER_FAMILIES.includes(dist)) return true;
  if (dist === "constant") return isIntegerFormula(value);
  if (Array.isArray(values)) return values.every(isIntegerFormula);
  const parts = (of ?? (testTime && [testTime])) as DistributionTemplate[] | undefined;
  return parts?.every(isAlwaysInteger) ?? false;
}

function isIntegerFormula(formula: DistributionTemplate[string]): boolean {
  if (typeof formula !== "object") return Number.isInteger(formula);
  if ("variable" in formula) return formula.variable === "n" || formula.variable === "customer";
  if (!("operator" in formula) || !Array.isArray(formula.operands)) return false;
  if (formula.operator === "floor" || formula.operator === "ceil") return true;
  return (
    ["+", "-", "*", "negate", "min", "max"].includes(String(formula.operator)) &&
    formula.operands.every(isIntegerFormula)
  );
}
