/** What the solvers share that treat a network station by station. */
import { lazyBy } from "../../numerics/lazy.js";
import type { Quantity, Scalar } from "../../scenario/measures/measure.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import type { Accepting } from "../../scenario/model/features.js";
import { LOAD_ERROR, withLoadError } from "../shared/conditioning.js";
import type { Solution } from "../solver.js";
import type { Traffic } from "./traffic/index.js";

/** The features whose effect on the traffic `Disturbance` and `trafficOf` know. Each station is then tested by itself. */
export const ANY_NETWORK: Accepting["accepts"] = [
  ["poisson", "rateBySystem", "renewal", "gapByCustomer", "modulated", "finite", "periodic"],
  ["groups", "classes", "per-class", "timeByClass", "patienceByClass", "balkingByClass"],
  [...SIZE_BLIND, "shortest", "customByWork", "round-robin", "sharing", "weights", "resume", "restart", "resample"],
  ["capacity", "balking", "workloadLimit", "retries", "patience"],
  [
    "servers",
    "unlimitedServers",
    "timeByCustomer",
    "speedBySystem",
    "clock",
    "collisions",
    "unequalSpeeds",
    "failures",
  ],
  ["batch", "timeByBatchSize", "batchTimeout", "activation", "activationTimer", "activationWork", "setup", "shutdown"],
  ["replicas", "inTurn", "fewest", "sample", "overflow", "block", "becomes", "calls"],
  ["times", "timeout", "stepRetries", "parallel", "partialNeed", "cancel"],
];

/** A solution from that of each station, and the end-to-end one of each class or of all. Each is made when first asked. */
export function byStation(
  cost: number,
  ofStation: (station: number) => Solution | undefined,
  endToEnd: (classIndex: number | undefined) => Solution | undefined = () => undefined,
): Solution {
  const [stations, classes] = [lazyBy(ofStation), lazyBy(endToEnd)];
  const of = (asked: Quantity | Scalar): Solution | undefined =>
    asked.station === undefined ? classes(asked.class) : stations(asked.station);
  return {
    cost,
    law: (quantity) => of(quantity)?.law?.(quantity),
    moment: (quantity, which) => of(quantity)?.moment?.(quantity, which),
    autocorrelation: (quantity, lag) => of(quantity)?.autocorrelation?.(quantity, lag),
    scalar: (scalar) => of(scalar)?.scalar?.(scalar),
  };
}

/** Allows for the rounding of the traffic equations, which the figures magnify by `condition`. */
export function withTrafficError(solution: Solution, { error, chains }: Traffic, condition = 1): Solution {
  const [plain, magnified] = [1, condition].map((factor) => withLoadError(solution, (factor * error) / LOAD_ERROR));
  const isLinear = ({ name }: Scalar): boolean => chains.length === 0 && (name === "throughput" || name === "visits");
  return { ...magnified, scalar: (scalar) => (isLinear(scalar) ? plain : magnified).scalar?.(scalar) };
}
