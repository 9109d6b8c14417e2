/** What the Markovian solvers share: from the laws and the long-run rates of a chain to a `Solution`. */

import { common } from "../../../scenario/model/classes.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw, pmfLaw } from "../../shared/laws.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { EXACT_ONE, EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { constantSpeed, nobodyWaits, renegingRate, roomOf } from "../shared/inputs.js";
import { serviceLaw, TINY } from "../shared/real-laws.js";

/** Long-run rates in customers per unit of time, and time averages. What is left out is 0. */
export interface LongRunRates {
  /** First attempts, and those of them that are refused. */
  readonly offered: number;
  readonly blocked?: number;
  /** Retrials, and those of them that are refused. */
  readonly retried?: number;
  readonly blockedAgain?: number;
  readonly abandoned?: number;
  readonly served: number;
  /** Services, of which a batch is one; `served` by default. */
  readonly services?: number;
  /** The mean number of busy servers. */
  readonly busy: number;
  readonly asleep: number;
  /** A bound on the share of time that truncation leaves out. */
  readonly cutOff?: number;
}

/** The times in `laws` are those under FIFO, or under processor sharing where that is the discipline. */
export interface MarkovResults extends Pick<NamedResults, "laws" | "means"> {
  traffic(): LongRunRates;
}

const ROUNDING = 1e-10;

export function markovSolution(model: EventModel, cost: number, { laws, means, traffic }: MarkovResults): Solution {
  const known = lawsFromModel(model);
  const knownMeans = Object.entries(known).map(([name, law]) => [name, () => law.mean()]);
  const knownLaws = Object.entries(known).map(([name, law]) => [name, () => law]);
  const throughput = (): Value => rounded(traffic().served, ROUNDING);
  return solutionOf(model, cost, {
    laws: { ...laws, ...Object.fromEntries(knownLaws) },
    means: { ...means, ...Object.fromEntries(knownMeans) },
    scalars: scalarsOf(model, traffic),
    accuracy: ROUNDING,
    // Those who renege are counted in the queue but not in the times.
    little: renegingRate(model) === 0 ? { gives: "times", throughput } : undefined,
    served: () => rounded(traffic().served / traffic().offered, ROUNDING),
    nobodyWaits: nobodyWaits(model),
  });
}

/** The laws that can be read off the model, without solving its chain. */
function lawsFromModel(model: EventModel): Record<string, Law> {
  const laws: Record<string, Law> = model.queue.retry ? {} : { orbit: constantLaw(0) };
  if (!nobodyWaits(model)) return laws;
  const [speed, { time }] = [constantSpeed(model), model.server];
  if (speed && time.dist !== "varying") laws.delay = serviceLaw(common(time), speed);
  return { ...laws, wait: constantLaw(0), queue: constantLaw(0) };
}

export function scalarsOf({ queue, server }: EventModel, traffic: () => LongRunRates): NamedResults["scalars"] {
  const again = queue.retry?.probability ?? 0;
  const refuses = queue.capacity !== undefined || queue.join !== undefined;
  const collides = server.collisions && server.count > 1;
  const rate = (name: keyof LongRunRates): number => traffic()[name] ?? 0;
  const services = (): number => traffic().services ?? rate("served");
  const share = (value: number): Value => rounded(value, ROUNDING, rate("cutOff") + TINY);
  const lost = (): number => (1 - again) * (rate("blocked") + rate("blockedAgain"));
  return {
    throughput: !collides && (() => rate("served")),
    utilisation: () => share(rate("busy") / server.count),
    loss: !collides && (() => (refuses && again < 1 ? share(lost() / rate("offered")) : EXACT_ZERO)),
    blocking: () => (refuses ? share(rate("blocked") / rate("offered")) : EXACT_ZERO),
    attempts: () => (again > 0 ? share(1 + rate("retried") / rate("offered")) : EXACT_ONE),
    abandonment: () => (queue.patience ? share(rate("abandoned") / rate("offered")) : EXACT_ZERO),
    asleep: () => share(rate("asleep")),
    batchRate: services,
    fill: () => server.batch && share(rate("served") / services() / server.batch.max),
  };
}

/** The law of a count of customers, with the bound that the model sets it. */
export function countLaw(model: EventModel, name: string, shares: ArrayLike<number>, cutOff: number): Law {
  const { queue, server } = model;
  const room = roomOf(model);
  const bounds: Record<string, number> = {
    queue: queue.capacity ?? Infinity,
    serving: queue.discipline === "sharing" ? room : server.count * (server.batch?.max ?? 1),
    system: room,
    found: room,
    batchSize: server.batch?.max ?? 1,
  };
  const max = bounds[name] ?? Infinity;
  return pmfLaw(shares, { relativeError: ROUNDING, absoluteError: cutOff + TINY, max });
}
