/**
 * The general solver of slotted models. It builds the Markov chain of the model from its parts, and so covers
 * combinations of features that no special solver does.
 */
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { startsEmptyBatches } from "../../../scenario/model/servers.js";
import { refinedSolution, type ToleranceBudgets } from "../../shared/accuracy.js";
import type { Solver } from "../../solver.js";
import { generalSolution } from "./measures.js";

const LARGEST_BATCH = 1000;

// biome-ignore format: a table
const FIRST_TRY: ToleranceBudgets = [[1e-22, 6e7], [1e-17, 4e8], [1e-13, Infinity]];
// biome-ignore format: a table
const RETRY: ToleranceBudgets = [[1e-120, 3e7], [1e-60, 2e8], [1e-32, 1e9], [1e-24, 1.5e10], [1e-18, 1.5e10]];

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
    const solutions = [FIRST_TRY, RETRY].map((budgets) => generalSolution(model, budgets, limit));
    return refinedSolution(solutions, { overstatement: { probability: 10, moment: 1000 } });
  },
};

function obstacleIn({ queue, server }: SlottedModel): string | undefined {
  const { batch, activation } = server;
  if (queue.capacity === 0) return "with a capacity of 0 nobody is ever served";
  if (!batch) return undefined;
  if (activation && startsEmptyBatches({ server }))
    return "no exact method covers empty batches under an activation rule";
  if (batch.timeout && batch.threshold > 1)
    return "a batch timeout is solved only for one server that is always available";
  if (batch.max > LARGEST_BATCH) return `the general Markov chain takes batches of at most ${LARGEST_BATCH}`;
  return undefined;
}
