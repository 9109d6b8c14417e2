/** Whether the times of a model are free of chance, which a steady state at a load of 1 needs. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import type { EventModel, SlottedModel } from "../../scenario/model/model.js";

/** Whether a law has only one value, however it is written. One that is absent has. */
export function isFixed(spec: DistributionSpec | undefined): boolean {
  if (!spec) return true;
  const { min, max, variance } = distribution(spec);
  return min === max || variance === 0;
}

/** Whether the servers take fixed times to switch on and off. */
export function switchesInFixedTime({ server: { activation } }: EventModel | SlottedModel): boolean {
  return isFixed(activation?.setup) && isFixed(activation?.shutdown);
}

/** The sizes that a batch can have as it starts; 1 without batches. */
export function batchSizes({ server: { batch } }: EventModel | SlottedModel): number[] {
  if (!batch) return [1];
  const early = batch.startProbability !== 0 ? 0 : batch.timeout !== undefined ? 1 : batch.threshold;
  const least = Math.min(early, batch.threshold);
  return Array.from({ length: batch.max - least + 1 }, (_, i) => least + i);
}
