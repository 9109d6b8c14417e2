/** Any event model whose times are all of phase type (MAP/PH/c/K and its variants), as one Markov chain. */

import { distribution } from "../../../../distributions/index.js";
import { lazyBy } from "../../../../numerics/lazy.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import type { Quantity } from "../../../../scenario/measures/measure.js";
import { allValues, streamsOf } from "../../../../scenario/model/classes.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { allTimes } from "../../../../scenario/model/schedule.js";
import { refinedSolution } from "../../../shared/accuracy.js";
import type { Solution, Solver } from "../../../solver.js";
import { PHASE_CHAIN_COST } from "../../costs.js";
import { exponentialRate, nobodyWaits } from "../../shared/inputs.js";
import { markovianArrivals } from "./arrivals.js";
import { type Kind, kindsOf, orderOf, workPhases } from "./kinds.js";
import { ChainResults, TIMES } from "./results.js";
import { ChainSize } from "./size.js";

/** The truncation tolerances. A smaller one is used only for a figure that needs it. */
const CUT_OFFS = [1e-19, 1e-45, 1e-280];
/** More servers than this have too many states once they can differ. */
const MOST_UNEQUAL_SERVERS = 1000;
const TOO_MANY_PHASES = "its Markov chain has too many phases for each length of the queue";

export const phaseChain: Solver<EventModel> = {
  method: "Markov chain of the phases",
  byClass: true,
  accepts: [
    ["poisson", "rateBySystem", "renewal", "modulated", "finite", "groups", "classes", "per-class"],
    ["fifo", "lifo", "random", "priority", "resume", "resample", "sharing", "weights"],
    ["capacity", "balking", "balkingByClass", "retries", "patience", "patienceByClass"],
    ["servers", "unlimitedServers", "timeByClass", "speedBySystem", "unequalSpeeds", "failures", "collisions"],
    ["batch", "timeByBatchSize", "activation", "setup", "shutdown", "atTime"],
  ],
  solve(given, limit) {
    const model = nobodyWaits(given) ? { ...given, queue: { ...given.queue, patience: undefined } } : given;
    if (!isMarkovian(model)) return undefined;
    const { speeds, failures, count } = model.server;
    if ((speeds || failures) && count > MOST_UNEQUAL_SERVERS) return TOO_MANY_PHASES;
    const kinds = kindsOf(model);
    if (new ChainSize(model, kinds).hasTooManyPhases) return TOO_MANY_PHASES;
    return refinedSolution(
      CUT_OFFS.map((cutOff) => solutionAt(model, kinds, cutOff, limit)),
      { onlySmall: true },
    );
  },
};

export function isMarkovian(model: EventModel): boolean {
  const { queue, server } = model;
  const { batch, activation, failures } = server;
  const streams = streamsOf(model);
  if (queue.retry && !exponentialRate(queue.retry.after)) return false;
  // Whether the customer who triggers a start needs a waiting place is a matter of convention.
  const hasGroups = streams.some(({ group }) => group);
  if ((hasGroups && (batch || activation) && queue.capacity !== undefined) || (activation && queue.capacity === 0))
    return false;
  const patience = allValues(queue.patience).flatMap((time) => time ?? []);
  if (batch && !patience.every(exponentialRate)) return false;
  const pauses = [activation?.setup, activation?.shutdown].flatMap((time) =>
    time && distribution(time).mean > 0 ? time : [],
  );
  return (
    [...patience, ...pauses, ...(failures ? [failures.after, failures.repair] : [])].every((time) =>
      distribution(time).phaseType(),
    ) &&
    allTimes(server).every((work) => workPhases({ work }, batch?.max) > 0) &&
    streams.every((stream) => markovianArrivals({ ...stream, queue }))
  );
}

/** Each figure comes from the smallest chain that has it: that of `lumped`, or one that keeps the asked class apart. */
function solutionAt(model: EventModel, lumped: readonly Kind[], cutOff: number, limit: WorkLimit): Solution {
  const chainOf = lazyBy(
    (kinds: readonly Kind[]) => new ChainResults(model, kinds, cutOff, limit, (index) => solutionsOf(index)[0]),
    (kinds) => JSON.stringify(kinds.map(({ classes }) => classes)),
  );
  const solutionsOf: (classIndex: number | undefined) => readonly Solution[] = lazyBy((classIndex) => {
    const whole = chainOf(lumped);
    if (classIndex === undefined || whole.knowsClass(classIndex)) return [whole.solution(classIndex)];
    return [...whole.byTagging(classIndex), chainOf(kindsOf(model, classIndex)).solution(classIndex)];
  });
  const first = <T>(classIndex: number | undefined, ask: (solution: Solution) => T | undefined): T | undefined =>
    solutionsOf(classIndex).reduce((found: T | undefined, solution) => found ?? ask(solution), undefined);
  return {
    cost: PHASE_CHAIN_COST,
    law(quantity) {
      if (isWorthSolving(model, quantity)) return first(quantity.class, (one) => one.law?.(quantity));
      throw new Unsolved(
        `under ${model.queue.discipline}, its distribution is solved only if it is named in \`measures\` or \`distributions\``,
      );
    },
    moment: (quantity, which) => first(quantity.class, (one) => one.moment?.(quantity, which)),
    scalar: (scalar) => first(scalar.class, (one) => one.scalar?.(scalar)),
  };
}

/** Following a customer whom others can overtake takes a far larger chain than the means do. */
function isWorthSolving(model: EventModel, { name, key }: Quantity): boolean {
  const { discipline } = orderOf(model);
  if (!TIMES.includes(name) || discipline === "fifo" || discipline === "sharing" || nobodyWaits(model)) return true;
  if (discipline === "priority" && !model.classes) return true;
  return (
    (model.scenario.distributions !== undefined && model.distributions.some((asked) => asked.key === key)) ||
    model.measures.some(
      (asked) => asked.named && asked.type !== "mean" && "quantity" in asked && asked.quantity.key === key,
    )
  );
}
