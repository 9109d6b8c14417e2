import { type Matrix, row, submatrix, sumOf } from "../../../numerics/matrix.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { arrivalRate } from "../../../scenario/model/arrival-rate.js";
import type { Batch, SlottedModel } from "../../../scenario/model/model.js";
import { matricesOf } from "../arrivals/dbmap.js";
import { type BatchParameters, CUT_OFF } from "./station.js";

export type BatchModel = SlottedModel & { readonly server: { readonly batch: Batch } };

export function isBatch(model: SlottedModel): model is BatchModel {
  return model.server.batch !== undefined;
}

/** Why this batch server is out of reach, if it is. */
export function whyUnsolved({ queue, server }: BatchModel): string | undefined {
  if (queue.capacity === 0) return "the batch method needs at least one waiting place";
  const { timeout = 0, threshold } = server.batch;
  if (timeout > 0 && threshold > 1 && queue.discipline !== "fifo")
    return "with a timeout, the order of service decides when batches start, and the batch method covers only fifo";
  return undefined;
}

export function batchParameters(model: BatchModel, limit: WorkLimit): BatchParameters {
  const rate = arrivalRate(model);
  if (!(rate > 0)) throw new Unsolved("nobody arrives");
  // Each slot may lack this much, so rare arrivals need a longer list to be as accurate per customer.
  const matrices = matricesOf(model.arrivals, limit, CUT_OFF * Math.min(1, rate));
  if (!matrices) throw new Unsolved("these arrivals have no description with finitely many phases");
  const { batch, time } = model.server;
  return { batch, time, capacity: model.queue.capacity ?? Infinity, matrices: reachable(matrices), rate };
}

/** Transient phases stay: an odd first customer can leave a queue of pairs odd for ever. */
function reachable(matrices: readonly Matrix[]): readonly Matrix[] {
  const moves = sumOf(matrices);
  const reached = new Set([0]);
  for (const from of reached) for (const [to, chance] of row(moves, from).entries()) if (chance > 0) reached.add(to);
  if (reached.size === moves.rows) return matrices;
  return matrices.map((matrix) => submatrix(matrix, [...reached], [...reached]));
}
