import { reachableStates } from "../../../numerics/markov/state-space.js";
import { submatrix, sumOf } from "../../../numerics/matrix.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { arrivalRate } from "../../../scenario/model/arrival-rate.js";
import type { Batch, SlottedModel } from "../../../scenario/model/model.js";
import { matricesOf } from "../arrivals/dbmap.js";
import { type BatchParameters, CUT_OFF } from "./station.js";

export type BatchModel = SlottedModel & { readonly server: { readonly batch: Batch } };

export function isBatch(model: SlottedModel): model is BatchModel {
  return model.server.batch !== undefined;
}

/** The reason why the method cannot solve this batch server, if there is one. */
export function whyUnsolved({ queue, server }: BatchModel): string | undefined {
  if (queue.capacity === 0) return "the batch method needs at least one waiting place";
  const { timeout = 0, threshold } = server.batch;
  if (timeout > 0 && threshold > 1 && queue.discipline !== "fifo")
    return "with a timeout, the order of service decides when batches start, and the batch method covers only fifo";
  return undefined;
}

export function batchParameters(model: BatchModel, limit: WorkLimit): BatchParameters {
  const rate = arrivalRate(model);
  if (!(rate > 0)) throw new Unsolved("the arrival rate is 0");
  // The tolerance applies to each slot, so rare arrivals need a smaller one to be as accurate per customer.
  const all = matricesOf(model.arrivals, limit, CUT_OFF * Math.min(1, rate));
  if (!all) throw new Unsolved("these arrivals have no description with finitely many phases");
  const { batch, time } = model.server;
  // Transient phases are kept: one odd first arrival can leave a queue of pairs odd for ever.
  const phases = reachableStates(sumOf(all));
  const matrices = all.map((matrix) => submatrix(matrix, phases, phases));
  return { batch, time, capacity: model.queue.capacity ?? Infinity, matrices, rate };
}
