/** Reads the keys that may differ from class to class. A model without classes has one class, number 0. */

import { addUp } from "../add-up.js";
import type { ArrivalStream, ByClass, Classes, EventModel, SlottedModel } from "./model.js";

/** In a map by class, these keys could not be told from the names of classes. */
export const RESERVED_IN_MAPS: readonly string[] = ["default", "dist"];

export function isByClass<Value>(value: unknown | ByClass<Value>): value is ByClass<Value> {
  return (value as { dist?: string } | undefined)?.dist === "by-class";
}

export function classCount({ classes }: { readonly classes?: Classes }): number {
  return classes?.names.length ?? 1;
}

/** Whether a class is not switched off, by a share or a rate of 0, or missing from a trace. */
export function hasCustomers(
  model: Pick<SlottedModel | EventModel, "arrivals" | "classes">,
  classIndex: number,
): boolean {
  if (model.arrivals.process === "trace" && model.arrivals.classes) return model.arrivals.classes.includes(classIndex);
  const own = "streams" in model.arrivals ? model.arrivals.streams[classIndex].arrivals : undefined;
  return own?.process === "poisson" ? own.rate !== 0 : model.classes?.shares?.[classIndex] !== 0;
}

/** The value that a key has for one class. */
export function ofClass<Value>(value: Value | ByClass<Value>, classIndex: number): Value {
  return isByClass(value) ? (value.byClass[classIndex] as Value) : value;
}

/** The one value of a key, or its value for each class. */
export function allValues<Value>(value: Value | ByClass<Value>): readonly Value[] {
  return isByClass(value) ? (value.byClass as readonly Value[]) : [value];
}

/** The value of a key, for a method that does not accept it by class. */
export function common<Value>(value: Value): Exclude<Value, ByClass<unknown>> {
  if (isByClass(value)) throw new Error("a method that treats all classes alike was given a value for each class");
  return value as Exclude<Value, ByClass<unknown>>;
}

/** The independent arrival processes: one for each class, one for all classes together, or none for a trace. */
export function streamsOf({ arrivals, group }: Pick<EventModel, "arrivals" | "group">): readonly ArrivalStream[] {
  if (arrivals.process === "trace") return [];
  return arrivals.process === "per-class" ? arrivals.streams : [{ arrivals, group }];
}

/** The process that brings the customers of a class. A trace has none. */
export function streamOf(model: Pick<EventModel, "arrivals" | "group">, classIndex: number): ArrivalStream | undefined {
  return streamsOf(model)[model.arrivals.process === "per-class" ? classIndex : 0];
}

/** The number of sources of all classes together; Infinity unless all arrivals come from finite sources. */
export function sourceCount(model: Pick<EventModel, "arrivals">): number {
  if (model.arrivals.process === "trace") return Infinity;
  const counts = streamsOf(model).map(({ arrivals }) => (arrivals.process === "finite" ? arrivals.sources : Infinity));
  return addUp(counts);
}

/**
 * Independent Poisson classes of constant rates, without groups, are one Poisson process whose customers get their
 * classes at random. This gives such a model in that form, and any other as it is.
 */
export function withMergedArrivals<Model extends Pick<EventModel, "arrivals" | "classes">>(model: Model): Model {
  if (model.arrivals.process !== "per-class" || !model.classes) return model;
  const rates = model.arrivals.streams.map(({ arrivals, group }) =>
    arrivals.process === "poisson" && typeof arrivals.rate === "number" && !group && !arrivals.scheduled
      ? arrivals.rate
      : NaN,
  );
  const rate = addUp(rates);
  if (Number.isNaN(rate)) return model;
  const classes = { names: model.classes.names, shares: rates.map((one) => one / rate) };
  return { ...model, arrivals: { process: "poisson", rate }, classes };
}
