/**
 * Event models in which nothing is random, such as D/D/1 under the N-policy or synchronised groups. The path is followed
 * until its state repeats, and one period of it then gives every distribution.
 */
import { lazy } from "../../../numerics/lazy.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { CATALOGUE } from "../../../scenario/measures/catalogue.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { rounded } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { inTicks } from "../shared/real-laws.js";
import { PeriodicPart, type Piece, TIME_AVERAGES, WHAT } from "./periodic-part.js";
import { type Plan, planOf } from "./plan.js";

// biome-ignore format: a list of words
const QUANTITIES = [
  ...TIME_AVERAGES, "work", "found", "workFound", "wait", "delay", "slowdown", "batchDelay", "batchSize", "interarrival",
  "interdeparture", "idlePeriod", "busyPeriod", "emptyPeriod", "accumulatingPeriod", "cycle", "accumulated",
];

export const periodicPath: Solver<EventModel> = {
  method: "one period of the deterministic path",
  byClass: true,
  byTrigger: true,
  accepts: [
    ["renewal", "groups", "classes", "per-class", "timeByClass", "patienceByClass"],
    ["fifo", "lifo", "priority", "capacity", "workloadLimit", "patience"],
    ["servers", "unlimitedServers", "clock", "batch", "batchTimeout", "timeByBatchSize"],
    ["activation", "activationTimer", "activationWork", "setup", "shutdown"],
  ],
  solve(model, limit) {
    const plan = planOf(model);
    if (typeof plan !== "object") return plan;
    const period = lazy(() => new PeriodicPart(plan, limit));
    return {
      cost: 5e4,
      law: (quantity) => (QUANTITIES.includes(quantity.name) ? lawOf(quantity, period(), plan, limit) : undefined),
      scalar: (scalar) => scalarOf(scalar, period(), plan),
    };
  },
};

function lawOf(quantity: Quantity, period: PeriodicPart, plan: Plan, limit: WorkLimit): Law {
  const { name } = quantity;
  const pieces = period.pieces(quantity);
  if (pieces.length === 0) throw new Unsolved("it never occurs in this system, so it has no distribution");
  const isWork = name === "work" || name === "workFound";
  const isTime = CATALOGUE.get(name)?.unit === "time";
  const unit = name === "slowdown" ? 1 / plan.speed : isTime ? (isWork ? plan.speed : 1) / plan.steps : 1;
  const whole = totalOf(pieces, () => 1);
  const average = (of: (piece: Piece) => number): number => {
    limit.spend(20 * pieces.length, WHAT);
    return totalOf(pieces, of) / whole;
  };
  const share = (x: number, of: (piece: Piece, at: number) => number): Value => {
    const ticks = inTicks(x, unit);
    // A slowdown is no whole number of steps.
    const at = pieces.find(({ high }) => Math.abs(high - ticks) <= 1e-13 * high)?.high ?? ticks;
    const value = average((piece) => of(piece, at));
    return rounded(value, value === 1 ? 0 : 1e-12);
  };
  const within = (length: number, { low, high }: Piece): number => Math.min(1, Math.max(0, length / (high - low)));
  const mean = lazy(() => (pieces.length === 1 ? middle(pieces[0]) : average(middle)));
  return {
    mean: () => rounded(unit * mean(), 1e-12),
    variance: () =>
      rounded(
        unit ** 2 * average((piece) => (middle(piece) - mean()) ** 2 + (piece.high - piece.low) ** 2 / 12),
        1e-11,
      ),
    tail: (x) => share(x, (piece, at) => (at >= piece.high ? 0 : within(piece.high - at, piece))),
    cdf: (x) => share(x, (piece, at) => (at >= piece.high ? 1 : within(at - piece.low, piece))),
    mass: (x) => share(x, ({ low, high }, at) => Number(low === at && high === at)),
  };
}

function scalarOf({ name, class: own, within = 0 }: Scalar, period: PeriodicPart, plan: Plan): Value | undefined {
  const over = (told: string, of: (piece: Piece) => number = middle): number =>
    totalOf(period.pieces({ name: told, class: own }), of);
  const ofArrivals = (count: number): number => count / over("refused", () => 1);
  const perTime = (count: number): number => (count * plan.steps) / period.length;
  const figures: Record<string, (() => number) | false | undefined> = {
    throughput: () => perTime(over("wait", () => 1)),
    utilisation:
      (own === undefined || !plan.batch) &&
      (() => over(plan.batch ? "busyServers" : "serving") / (period.length * plan.servers)),
    loss: () => ofArrivals(over("refused")),
    blocking: () => ofArrivals(over("refused")),
    abandonment: () => ofArrivals(over("reneged")),
    answeredWithin: () => ofArrivals(over("wait", ({ high }) => Number(high <= inTicks(within, 1 / plan.steps)))),
    asleep: () => over("asleep") / period.length,
    batchRate: () => perTime(over("batchSize", () => 1)),
    fill: () => over("batchSize") / (over("batchSize", () => 1) * (plan.batch?.max ?? 1)),
  };
  const figure = figures[name];
  return figure ? rounded(figure(), 1e-12) : undefined;
}

function middle({ low, high }: Piece): number {
  return (low + high) / 2;
}

function totalOf(pieces: readonly Piece[], of: (piece: Piece) => number): number {
  return pieces.reduce((sum, piece) => sum + piece.weight * of(piece), 0);
}
