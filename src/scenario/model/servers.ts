/** What the servers of a model can take and do. */
import { distribution } from "../../distributions/index.js";
import { addUp } from "../add-up.js";
import { evaluate } from "../expression/formula.js";
import type { EventModel, SlottedModel } from "./model.js";

/** The most customers that one service takes. A batch is formed in the queue, so it is no larger than the capacity. */
export function largestBatch({ server, queue }: Pick<EventModel | SlottedModel, "server" | "queue">): number {
  return Math.min(server.batch?.max ?? 1, Math.max(1, queue.capacity ?? Infinity));
}

/** Whether a free server may start a batch with nobody in it, which amounts to a vacation. */
export function startsEmptyBatches({ server: { batch } }: Pick<SlottedModel, "server">): boolean {
  return batch !== undefined && (batch.threshold === 0 || evaluate(batch.startProbability, () => 0) > 0);
}

/**
 * The factor by which unequal speeds and failures change the work that an average server does while it always has a
 * customer. Such a server ages alike under both clocks of `failures`.
 */
export function efficiency({ speeds, failures }: EventModel["server"]): number {
  const speed = speeds ? addUp(speeds) / speeds.length : 1;
  return failures ? speed / (1 + distribution(failures.repair).mean / distribution(failures.after).mean) : speed;
}
