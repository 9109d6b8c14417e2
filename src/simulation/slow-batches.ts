/** A second mode of a batch server whose larger batches take so long that as many customers arrive meanwhile. */

import { distribution } from "../distributions/index.js";
import { arrivalRate } from "../scenario/model/arrival-rate.js";
import { ofClass } from "../scenario/model/classes.js";
import { hasAny } from "../scenario/model/features.js";
import type { EventModel, SlottedModel } from "../scenario/model/model.js";
import { largestBatch } from "../scenario/model/servers.js";
import { specAt } from "../scenario/model/varying.js";
import type { Congestion } from "./tallies.js";

/** Every size up to 20 is examined, and beyond that sizes this factor apart. */
const STEP = 1.05;
/** A start that does not sustain itself has cleared after about this many batches. */
const BATCHES_TO_CLEAR = 5;

/**
 * Starts every server on the largest batch that sustains itself, if some smaller one does not. `speed` is the work that
 * a server does in a unit of time.
 */
export function slowBatches(model: SlottedModel | EventModel, speed: number): Congestion | undefined {
  const { server } = model;
  if (!server.batch || !hasAny(model, "timeByBatchSize") || server.count === Infinity) return undefined;
  const largest = largestBatch(model);
  const ratePerServer = arrivalRate(model) / server.count;
  let someShrink = false;
  let found: Congestion | undefined;
  for (let n = 1; n <= largest; n = Math.max(n + 1, Math.min(largest, Math.floor(n * STEP)))) {
    const time = distribution(specAt(ofClass(server.time, 0), { n })).mean / speed;
    const present = n * server.count;
    if (ratePerServer * time < n) someShrink = true;
    else if (someShrink) found = { start: { group: n, present, attempts: 0 }, drainTime: BATCHES_TO_CLEAR * time };
  }
  return found;
}
