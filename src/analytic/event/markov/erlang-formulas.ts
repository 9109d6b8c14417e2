/** Erlang A, B and C as the plain functions that the library exports. */
import { pmfMoment, total } from "../../../numerics/pmf/index.js";
import { WorkLimit } from "../../../numerics/work-limit.js";
import { LIMITS } from "../../../scenario/limits.js";
import type { Law } from "../../solver.js";
import { stationaryLaw } from "./birth-death-process.js";
import { stagesLaw, waitingStages } from "./stages.js";

/** Poisson arrivals at exponential servers. All times are in one unit of your choice. */
export interface CallCentre {
  readonly servers: number;
  /** Calls per unit of time. */
  readonly arrivalRate: number;
  /** The mean length of a call. */
  readonly serviceTime: number;
  /** The mean of the exponential time after which a waiting caller hangs up. Without it, nobody does. */
  readonly patience?: number;
}

export interface ErlangA {
  /** The share of all callers who find every server busy. */
  readonly waiting: number;
  /** The share of all callers who hang up. */
  readonly abandonment: number;
  /** The mean wait of those who are served. */
  readonly meanWait: number;
  /** The mean number waiting. */
  readonly meanQueue: number;
  readonly utilisation: number;
}

/**
 * Erlang B: the share of Poisson arrivals lost at `servers` servers with no waiting room, for any law of service.
 * `offeredLoad` is in Erlang: arrival rate times mean service time. Each step of the recursion stays within [0, 1].
 *
 * @example erlangB(2, 1) // 0.2
 */
export function erlangB(servers: number, offeredLoad: number): number {
  requireServers(servers, 0);
  requireFinite("offeredLoad", offeredLoad, "0 or more");
  let loss = 1;
  for (let count = 1; count <= servers; count++) loss = (offeredLoad * loss) / (count + offeredLoad * loss);
  return loss;
}

/**
 * Erlang C: the share of Poisson arrivals that wait at `servers` exponential servers. In overload everybody does.
 *
 * @example erlangC(2, 1) // 1/3
 */
export function erlangC(servers: number, offeredLoad: number): number {
  const loss = erlangB(servers, offeredLoad);
  return offeredLoad >= servers ? 1 : (servers * loss) / (servers - offeredLoad + offeredLoad * loss);
}

/**
 * Erlang A: a queue whose callers hang up. It has a steady state at any load.
 *
 * @example erlangA({ servers: 1, arrivalRate: 1, serviceTime: 1, patience: 1 }).abandonment // 1/e
 */
export function erlangA(centre: Required<CallCentre>): ErlangA {
  const { wait, served, ...figures } = solveErlangA(centre);
  const utilisation = (served * centre.arrivalRate * centre.serviceTime) / centre.servers;
  return { ...figures, meanWait: wait.mean().value, utilisation };
}

/**
 * The share of all callers whose service starts within `within`: by Erlang A if they have a `patience`, else by
 * Erlang C, which gives 0 in overload.
 *
 * @example serviceLevel({ servers: 14, arrivalRate: 100 / 1800, serviceTime: 180 }, 20) // 0.888
 */
export function serviceLevel(centre: CallCentre, within: number): number {
  const { servers, arrivalRate, serviceTime, patience } = centre;
  requireFinite("within", within, "0 or more");
  if (patience !== undefined) {
    const { wait, served } = solveErlangA({ ...centre, patience });
    return Math.min(1, served * wait.cdf(within).value);
  }
  requireCentre(centre);
  const spare = servers / serviceTime - arrivalRate;
  return spare <= 0 ? 0 : 1 - erlangC(servers, arrivalRate * serviceTime) * Math.exp(-spare * within);
}

type ErlangASolution = Omit<ErlangA, "meanWait" | "utilisation"> & { served: number; wait: Law };

function solveErlangA(centre: Required<CallCentre>): ErlangASolution {
  const { servers, arrivalRate, serviceTime, patience } = centre;
  requireCentre(centre);
  requireFinite("patience", patience, "above 0");
  const limit = new WorkLimit();
  const death = (present: number): number =>
    Math.min(present, servers) / serviceTime + Math.max(0, present - servers) / patience;
  const { shares, cutOff } = stationaryLaw({ birth: () => arrivalRate, death }, limit);
  const queued = shares.subarray(servers);
  const stages = waitingStages(shares, servers, 1 / serviceTime, 1 / patience, cutOff);
  const meanQueue = pmfMoment(queued);
  return {
    waiting: total(queued),
    abandonment: meanQueue / (patience * arrivalRate),
    meanQueue,
    served: stages.served,
    wait: stagesLaw(stages, limit),
  };
}

function requireCentre({ servers, arrivalRate, serviceTime }: CallCentre): void {
  requireServers(servers, 1);
  requireFinite("arrivalRate", arrivalRate, "above 0");
  requireFinite("serviceTime", serviceTime, "above 0");
}

function requireServers(servers: number, least: number): void {
  if (!Number.isInteger(servers) || servers < least || servers > LIMITS.count)
    throw new RangeError(`servers must be a whole number from ${least} to ${LIMITS.count}; got ${servers}`);
}

function requireFinite(name: string, value: number, range: "0 or more" | "above 0"): void {
  if (!Number.isFinite(value) || value < 0 || (value === 0 && range === "above 0"))
    throw new RangeError(`${name} must be a finite number, ${range}; got ${value}`);
}
