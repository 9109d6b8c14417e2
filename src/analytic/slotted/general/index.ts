/** The general solver: it builds the Markov chain of a slotted model from its description, and so covers combinations. */

import { evaluate } from "../../../scenario/expression/formula.js";
import type { CyclePhase, Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { DISCIPLINES, SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { refinedSolution, type ToleranceBudgets } from "../../shared/accuracy.js";
import { weightedSum } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { GeneralMeasures } from "./measures.js";
import { highestClassesRate, isPlainPriority } from "./priority.js";

/** Above that of any special solver. */
const COST = 1e15;
const LARGEST_BATCH = 1000;

// biome-ignore format: a table
const FIRST_TRY: ToleranceBudgets = [[1e-22, 6e7], [1e-17, 4e8], [1e-13, Infinity]];
// biome-ignore format: a table
const RETRY: ToleranceBudgets = [[1e-120, 3e7], [1e-60, 2e8], [1e-32, 1e9], [1e-24, 1.5e10], [1e-18, 1.5e10]];

const PERIODS = new Map<string, CyclePhase | undefined>([
  ["emptyPeriod", "empty"],
  ["accumulatingPeriod", "accumulating"],
  ["busyPeriod", "busy"],
  ["cycle", undefined],
]);

export const generalSolver: Solver<SlottedModel> = {
  method: "Markov chain of the model",
  accepts: [
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "sessions", "classes"],
    [...SIZE_BLIND, "capacity", "servers", "availability"],
    ["batch", "timeByBatchSize", "batchTimeout", "startProbability"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  solve(model, limit) {
    const obstacle = obstacleIn(model);
    if (obstacle) return obstacle;
    const solutions = [FIRST_TRY, RETRY].map((budgets) =>
      solutionOf(model, new GeneralMeasures(model, budgets, limit)),
    );
    return refinedSolution(solutions, { overstatement: { probability: 10, moment: 1000 } });
  },
};

function solutionOf(model: SlottedModel, measures: GeneralMeasures): Solution {
  return {
    cost: COST,
    law: (quantity) => lawOf(quantity, model, measures),
    moment: (quantity, which) => (which === "mean" ? meanOf(quantity, model, measures) : undefined),
    scalar: (scalar) => scalarOf(scalar, model, measures),
    whyNot: (quantity) => whyNot(quantity, model),
  };
}

function obstacleIn({ queue, server: { batch, activation } }: SlottedModel): string | undefined {
  if (queue.capacity === 0) return "without a waiting place nobody is ever served";
  if (!batch) return undefined;
  const takesVacations = batch.threshold === 0 || evaluate(batch.startProbability, () => 0) > 0;
  if (activation && takesVacations) return "no exact method covers empty batches under an activation rule";
  if (batch.timeout && batch.threshold > 1)
    return "a batch timeout is solved only for one server on a line that is always up";
  if (batch.max > LARGEST_BATCH) return `the general Markov chain takes batches of at most ${LARGEST_BATCH}`;
  return undefined;
}

/** Whether a customer's wait is that behind those who came earlier, and nothing else. */
function isFirstComeFirstServed({ queue, server, classes }: SlottedModel): boolean {
  const hasOneClass = queue.discipline === "priority" && classes?.names.length === 1;
  return !server.batch && (queue.discipline === "fifo" || hasOneClass || queue.capacity === 1);
}

function isTime(name: string): name is "wait" | "delay" {
  return name === "wait" || name === "delay";
}

function lawOf(quantity: Quantity, model: SlottedModel, measures: GeneralMeasures): Law | undefined {
  const { name, phase } = quantity;
  if (name === "system" || name === "queue" || name === "serving") return measures.contents(name, phase);
  if (isTime(name) && isFirstComeFirstServed(model)) return measures.time(quantity);
  if (isTime(name) && isPlainPriority(model) && quantity.class === 0 && highestClassesRate(model, 1) > 0) {
    return measures.highestClasses(1).time({ ...quantity, class: undefined });
  }
  if (name === "batchSize") return measures.batchSize();
  return name === "accumulated" && !model.server.batch ? measures.accumulated() : undefined;
}

function meanOf(
  { name, phase, class: index }: Quantity,
  model: SlottedModel,
  measures: GeneralMeasures,
): Value | undefined {
  const { queue, classes } = model;
  if (PERIODS.has(name)) return measures.meanPeriod(PERIODS.get(name));
  if (!isTime(name) || phase) return undefined;
  if (index !== undefined && isPlainPriority(model)) return measures.classMeanTime(name, index);
  const isTypical =
    index === undefined || (!DISCIPLINES[queue.discipline].usesClasses && (classes?.shares?.[index] ?? 0) > 0);
  return isTypical ? measures.meanTime(name) : undefined;
}

function scalarOf(scalar: Scalar, model: SlottedModel, measures: GeneralMeasures): Value | undefined {
  switch (scalar.name) {
    case "throughput":
      return measures.throughput();
    case "utilisation":
      return measures.utilisation();
    case "loss":
      return measures.loss(scalar);
    case "answeredWithin":
      return isFirstComeFirstServed(model) ? measures.answeredWithin(scalar.within ?? 0) : undefined;
    case "asleep":
      return measures.asleep();
    case "batchRate":
      return measures.batchRate();
    case "fill":
      return weightedSum([[1 / (model.server.batch?.max ?? 1), measures.batchSize().mean()]]);
    default:
      return undefined;
  }
}

function whyNot({ name }: Quantity, model: SlottedModel): string | undefined {
  const { queue, server } = model;
  if (PERIODS.has(name)) return "with these features, only the means of the periods are solved";
  if (name === "sessionDelay")
    return "the delay of a session is solved only for one server with unlimited room, without batches or activation";
  if (!isTime(name) || isFirstComeFirstServed(model)) return undefined;
  if (isPlainPriority(model))
    return "under priority with these features, only the highest class has an exact law, and the others a mean";
  return server.batch
    ? "for batches with these features, only the contents and the overall mean waits are solved"
    : `under ${queue.discipline} with these features, only the contents and the overall mean waits are solved`;
}
