/** Reads the keys that may differ from class to class. A model without classes has one class, number 0. */
import type { ArrivalStream, ByClass, Classes, EventModel } from "./model.js";

export function isByClass<Value>(value: unknown | ByClass<Value>): value is ByClass<Value> {
  return (value as { dist?: string } | undefined)?.dist === "by-class";
}

export function classCount({ classes }: { readonly classes?: Classes }): number {
  return classes?.names.length ?? 1;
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

/**
 * Independent Poisson classes of constant rates, without groups, are one Poisson process whose customers get their
 * classes at random. This gives such a model in that form, and any other as it is.
 */
export function withMergedArrivals<Model extends Pick<EventModel, "arrivals" | "classes">>(model: Model): Model {
  if (model.arrivals.process !== "per-class" || !model.classes) return model;
  const rates = model.arrivals.streams.map(({ arrivals, group }) =>
    arrivals.process === "poisson" && typeof arrivals.rate === "number" && !group ? arrivals.rate : NaN,
  );
  const rate = rates.reduce((sum, one) => sum + one, 0);
  if (Number.isNaN(rate)) return model;
  const classes = { names: model.classes.names, shares: rates.map((one) => one / rate) };
  return { ...model, arrivals: { process: "poisson", rate }, classes };
}
