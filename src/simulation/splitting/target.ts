import type { Measure } from "../../scenario/measures/measure.js";
import type { EventModel, Model, SlottedModel } from "../../scenario/model/model.js";
import { ATOM_TOLERANCE } from "../recorders/real.js";
import { obstacleIn } from "./applicability.js";

const TAILS = ["system", "queue", "wait", "delay"] as const;

export type SplittableModel = SlottedModel | EventModel;

/** The rare event: a quantity above `limit`, or a loss. */
export interface SplittingTarget {
  readonly name: (typeof TAILS)[number] | "loss";
  /** In the scenario's unit, and moved off the threshold so that `>` serves for `>=` too, and for ties. */
  readonly limit: number;
  /** The one class that counts, if any. */
  readonly classIndex?: number;
}

export function isTime({ name }: SplittingTarget): boolean {
  return name === "wait" || name === "delay";
}

/** What splitting would have to count for `measure`, or why it cannot. */
export function targetOf(model: Model, measure: Measure): SplittingTarget | string {
  return obstacleIn(model) ?? eventOf(measure) ?? "it takes only a tail of system, queue, wait or delay, or loss";
}

function eventOf(measure: Measure): SplittingTarget | string | undefined {
  if (measure.type === "scalar") {
    return measure.scalar.name === "loss" ? { name: "loss", limit: 0, classIndex: measure.scalar.class } : undefined;
  }
  if (measure.type !== "probability" || !measure.relation.startsWith(">")) return undefined;
  const { quantity, relation, threshold } = measure;
  const name = TAILS.find((tail) => tail === quantity.name);
  if (quantity.phase !== undefined) return "it takes a class in brackets, but no phase";
  if (quantity.work) return "it takes a class in brackets, but no selector by work";
  if (quantity.trigger !== undefined) return "it takes a class in brackets, but no trigger";
  if (quantity.class !== undefined && (name === "system" || name === "queue"))
    return "it takes a class for wait, delay and loss, but not for a number of customers";
  const nudge = ATOM_TOLERANCE * Math.abs(threshold) || Number.MIN_VALUE;
  return name && { name, limit: threshold + (relation === ">" ? nudge : -nudge), classIndex: quantity.class };
}
