/** Approximations for the single-server queue. Equation numbers refer to Feyaerts (2014). */
import { attempt, lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { rootAbove } from "../../../numerics/roots.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import type { Approximator } from "../../solver.js";
import { byDominantPole, type PoleAsymptote, pgf } from "../poles.js";
import { type ClassGroup, groupCounts, rateOf, SINGLE_QUEUE, type SingleQueue, singleQueue } from "./queue.js";

/** Equations (4.21)-(4.23) with the residues (5.31), (6.80) and (6.81). */
export const singleServerPole: Approximator<SlottedModel> = {
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "random", "priority", "reservation", "activation", "activationTimer"],
  approximate(model) {
    const queue = singleQueue(model);
    if (!queue || queue.hasVacations) return undefined;
    const root = lazy(() => rootOf(queue));
    return byDominantPole((quantity) => asymptoteOf(quantity, queue, root()));
  },
};

/** The z > 1 with z = A(S(z)), for the pgfs A of the arrivals and S of the service time, and the slope of z - A(S(z)). */
interface Root {
  readonly z: number;
  readonly slope: number;
}

function rootOf(queue: SingleQueue): Root | undefined {
  const count = countPgf(queue, [...queue.rates.keys()]);
  const gap = (z: number): number => z - count(pgf(queue.service, z));
  if (!(gap(1 + 1e-7) > 0)) return undefined;
  const z = attempt(() => rootAbove((x) => (gap(x) > 0 ? 1 : -1), 1 + 1e-7, 1e-7, 1e12));
  if (z === undefined) return undefined;
  const step = 1e-3 * (z - 1) * Math.min(1, Math.max(1e-2, 1e-4 / (z - 1)));
  const slope = (gap(z + step) - gap(z - step)) / (2 * step);
  return Number.isFinite(slope) && slope < 0 ? { z, slope } : undefined;
}

function asymptoteOf(quantity: Quantity, queue: SingleQueue, root?: Root): PoleAsymptote | undefined {
  const { name, class: tagged, phase } = quantity;
  if (!root || phase) return undefined;
  const { z, slope } = root;
  const s = pgf(queue.service, z);
  const idle = 1 - queue.load;
  if (tagged === undefined && (name === "system" || name === "queue"))
    return { pole: s, weight: -idle / slope / (name === "queue" ? s : 1) };
  const factor = name === "wait" || name === "delay" ? waitFactor(tagged, queue, z, s) : undefined;
  return factor === undefined
    ? undefined
    : { pole: z, weight: (-idle * factor * (name === "delay" ? s : 1)) / (slope * z) };
}

/** The ratio of the pgf of the wait to that of the work, at the pole z; s is S(z). */
function waitFactor(tagged: number | undefined, queue: SingleQueue, z: number, s: number): number | undefined {
  const { discipline, rate, rates } = queue;
  if (discipline === "fifo")
    return tagged === undefined || queue.arrivals.process === "independent" ? (z - 1) / (rate * (s - 1)) : undefined;
  if (discipline !== "reservation" || queue.reservations !== 1) return undefined;
  const high = countPgf(queue, [0]);
  const [none, work] = [high(0), high(s)];
  const timesRate = [
    (s - work) / (1 - s) + (none * (z - 1) + (1 - none) * work) / (z - none),
    (s * (z - work)) / (s - 1),
  ];
  return tagged === undefined ? total(timesRate) / rate : timesRate[tagged] / rates[tagged];
}

/** The pgf of the arrivals of a group of classes. */
function countPgf(queue: SingleQueue, group: ClassGroup): (z: number) => number {
  const laws = groupCounts(queue.arrivals, group);
  const share = queue.arrivals.process === "independent" ? rateOf(queue, group) / queue.rate : 1;
  return (z) => laws.reduce((product, law) => product * pgf(law, 1 + share * (z - 1)), 1);
}

/** Equations (7.99)-(7.102): the number in the system as a sawtooth, for large thresholds. */
export const fluidFlow: Approximator<SlottedModel> = {
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "random", "priority", "reservation", "activation", "activationTimer"],
  approximate(model) {
    const queue = singleQueue(model);
    if (!queue?.hasVacations) return undefined;
    const { rate, load, service } = queue;
    const apex = Math.min(queue.n, 1 + rate * queue.t);
    const means = new Map([
      ["accumulated", apex],
      ["accumulatingPeriod", apex / rate],
      ["busyPeriod", (apex * service.mean) / (1 - load)],
      ["cycle", apex / (rate * (1 - load))],
      ["system", apex / 2],
      ["delay", apex / (2 * rate)],
    ]);
    return (measure) => {
      const value = measure.type === "mean" ? means.get(measure.quantity.key) : undefined;
      return value === undefined ? [] : [{ value, kind: "approximation", method: "fluid flow" }];
    };
  },
};
