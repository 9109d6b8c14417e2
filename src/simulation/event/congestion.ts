/**
 * A congested state to start from, for models that may have two modes. In such a model congestion sustains itself: it
 * slows the servers, raises the arrival rate, feeds an orbit of retrials, or causes pre-emptions that discard work. A
 * path that starts empty may then stay in the uncongested mode for far longer than any run.
 */

import { distribution } from "../../distributions/index.js";
import { addUp } from "../../scenario/add-up.js";
import { evaluate, type Formula } from "../../scenario/expression/formula.js";
import { arrivalRate, classRates } from "../../scenario/model/arrival-rate.js";
import { allValues, ofClass, sourceCount, streamOf } from "../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import { type Accepting, accepts, hasAny } from "../../scenario/model/features.js";
import type { EventModel } from "../../scenario/model/model.js";
import { arrivingClasses, workOf } from "../../scenario/model/random-times.js";
import { efficiency, largestBatch } from "../../scenario/model/servers.js";
import { batchRemainder } from "../batch-remainder.js";
import { slowBatches } from "../slow-batches.js";
import type { Congestion } from "../tallies.js";

/** The largest number present that is examined. Beyond 200, the steps between those examined are half a percent. */
const HIGHEST_LEVEL = 1e6;
const STEP = 1.005;
/** A system with retrials starts full, if it holds no more than this. */
export const LARGEST_FILLED = 1e4;
/** The orbit at the start holds at most this many retrials for each fresh arrival. */
const MOST_RETRIALS = 20;
/** Near balance, random fluctuations empty a system about as fast as a surplus of this share of the service rate. */
const LEAST_SURPLUS = 0.02;

/** With these features alone a refusal costs the servers nothing, so a larger orbit only keeps them busier. */
const PLAIN_RETRIALS: Accepting = { accepts: ["poisson", "classes", SIZE_BLIND, "capacity", "retries", "servers"] };

/** The mean rates at which customers come and go with `level` present. */
interface Balance {
  readonly level: number;
  readonly inflow: number;
  readonly outflow: number;
  /** Whether the number present may tend to rise. */
  readonly mayRise: boolean;
}

/** Undefined if nothing in the model lets congestion sustain itself. */
export function congestionOf(model: EventModel): Congestion | undefined {
  const { queue, server } = model;
  const retry = hasAny(model, "capacity", "balking", "workloadLimit") ? queue.retry : undefined;
  const sources = sourceCount(model);
  const isGate = sources < Infinity && server.batch !== undefined;
  const balksByState = allValues(queue.join ?? 1).some((join) => typeof join !== "number");
  // Only an arrival that finds every server busy pre-empts, so a full system discards more work than an emptier one.
  const discards = hasAny(model, "restart", "resample") && hasAny(model, "servers");
  if (model.observe || accepts(PLAIN_RETRIALS, model)) return undefined;
  const byBatches = isGate
    ? undefined
    : slowBatches(model, (evaluate(server.speed, () => 1) || 1) * efficiency(server));
  if (byBatches || !(retry || isGate || balksByState || discards || hasAny(model, "rateBySystem", "speedBySystem")))
    return byBatches ?? batchRemainder(model);
  const all = balances(model, sources);
  const highest = all.at(-1)?.level ?? 0;
  // Above the highest level at which the number present tends to rise, it falls into the uppermost mode.
  const rising = Math.max(all.findLast(({ mayRise }) => mayRise)?.level ?? 0, discards ? 2 * server.count : 0);
  const filled = isGate || (retry && highest <= LARGEST_FILLED) ? highest : 0;
  const present = Math.min(highest, Math.max(Math.ceil(1.25 * rising) + 10, filled));
  const below = all.filter(({ level }) => level <= present);
  const top = below.at(-1);
  if (!top) return undefined;

  const surplus = ({ inflow, outflow }: Balance): number => Math.max(outflow - inflow, LEAST_SURPLUS * outflow);
  const falling = below.map((at, i) =>
    at.outflow > at.inflow ? (at.level - (below[i - 1]?.level ?? 0)) / surplus(at) : 0,
  );
  // A gate's batches alternate between n and N - n customers. Starting empty makes them unequal, so here they are equal.
  const start = { group: isGate ? Math.ceil(present / 2) : present, present, attempts: 0 };
  const drainTime = addUp(falling);
  if (!retry?.probability) return { start, drainTime };

  const after = distribution(retry.after).mean;
  const perCustomer = Math.min(MOST_RETRIALS, 1 / (1 - retry.probability));
  const attempts = Math.min(Math.ceil(arrivalRate(model) * after * perCustomer), sources - present);
  const byService = attempts / surplus({ ...top, inflow: arrivalRate(model) });
  const orbitTime = 5 * after + Math.min(byService, (5 * after) / (1 - retry.probability));
  return { start: { ...start, attempts }, drainTime: drainTime + (Number.isFinite(orbitTime) ? orbitTime : 0) };
}

/** From one customer up to the most that the system can hold, or for which its formulas give valid numbers. */
function balances(model: EventModel, sources: number): Balance[] {
  const { queue, server } = model;
  const size = largestBatch(model);
  const most = Math.min(HIGHEST_LEVEL, sources, server.count * size + (queue.capacity ?? Infinity));
  const places = queue.discipline === "sharing" ? Infinity : server.count * size;
  const pace = efficiency(server);
  const classes = arrivingClasses(model).map(({ index }) => {
    const [work, patience] = [workOf(model, index), ofClass(queue.patience, index)];
    return {
      inflowAt: inflowOf(model, index, sources),
      work: work ? distribution(work).mean : 0,
      impatience: patience ? 1 / distribution(patience).mean : 0,
    };
  });
  const found: Balance[] = [];
  for (let level = 1; ; level = Math.min(most, Math.ceil(level * STEP))) {
    const inflows = classes.map(({ inflowAt }) => inflowAt(level));
    const [inflow, speed] = [addUp(inflows), evaluate(server.speed, () => level)];
    if (!(speed >= 0 && inflow + speed < Infinity)) return found;
    // Those present are taken to be of the same mix of classes as those who come.
    const mean = (key: "work" | "impatience"): number =>
      addUp(classes.map((own, i) => own[key] * (inflow > 0 ? inflows[i] / inflow : 1 / classes.length)));
    const served = (Math.min(level, server.count * size) * speed * pace) / mean("work");
    const reneging = level > places ? (level - places) * mean("impatience") : 0;
    // Under a constant patience nobody reneges until the queue is so long that `reneging` equals the inflow.
    found.push({ level, inflow, outflow: served + reneging, mayRise: inflow >= Math.max(served, reneging) });
    if (level === most || inflow === 0) return found;
  }
}

/** The rate at which customers of a class get in, by the number present. It is NaN where a formula is not valid. */
function inflowOf(model: EventModel, index: number, sources: number): (level: number) => number {
  const { queue, classes } = model;
  const { arrivals, group } = streamOf(model, index) ?? model;
  const scale = (classes?.shares?.[index] ?? 1) * (group ? distribution(group).mean : 1);
  const steadyRate = classRates(model)[index];
  const population = sources < Infinity ? sources : sourceCount({ arrivals });
  return (level) => {
    const at = (formula: Formula): number => evaluate(formula, () => level);
    const rate =
      arrivals.process === "poisson" ? scale * at(arrivals.rate) : steadyRate * Math.max(0, 1 - level / population);
    const join = at(ofClass(queue.join ?? 1, index));
    if (!(rate >= 0 && join >= 0)) return NaN;
    // Those who balk may try again, so a larger share than `join` gets in at last.
    return rate * (join && join / (1 - (queue.retry?.probability ?? 0) * (1 - join)));
  };
}
