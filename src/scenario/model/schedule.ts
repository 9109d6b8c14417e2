/** Reads a model with a `schedule`: its span, and the plain system of each interval. */
import { allValues } from "./classes.js";
import type { EventModel, NetworkModel, Route, Schedule, Timing } from "./model.js";
import type { System } from "./system.js";

/** The `method` of the approximation that takes an interval as a steady state of its own, as Erlang calculators do. */
export const OWN_STEADY_STATE = "steady state of the interval";

export function scheduleOf(system: System): Schedule | undefined {
  return "schedule" in system ? system.schedule : undefined;
}

export function intervalCount({ bounds }: Schedule): number {
  return bounds.length - 1;
}

export function durationOf({ bounds }: Schedule, interval: number): number {
  return bounds[interval + 1] - bounds[interval];
}

/** The length of one pass, or of one period. */
export function spanOfSchedule({ bounds }: Schedule): number {
  return bounds[bounds.length - 1] - bounds[0];
}

/** The value of `key` in one interval, whether it changes or not. */
export function valueIn<Part extends { readonly scheduled?: object }, Key extends keyof Part>(
  part: Part,
  key: Key,
  interval: number,
): Part[Key] {
  const values = (part.scheduled as Partial<Record<Key, readonly Part[Key][]>> | undefined)?.[key];
  return values ? values[interval] : part[key];
}

/** The different service times of all intervals and classes. */
export function allTimes(server: EventModel["server"]): Timing[] {
  return [...new Set(server.scheduled?.time ?? [server.time])].flatMap((time) => allValues<Timing>(time));
}

/**
 * The model with the values of one interval for ever, and without a schedule. Unlike one from the reader, it may have a
 * rate or a count of 0.
 */
export function inInterval<M extends EventModel | NetworkModel>(model: M, interval: number): M {
  const { schedule, ...plain } = model;
  const values = Object.entries(schedule?.values ?? {}).map(([name, own]) => [name, own[interval]]);
  const parts = Object.entries(plain).filter(([key]) => CHANGING.includes(key));
  return {
    ...plain,
    ...Object.fromEntries(parts.map(([key, part]) => [key, settled(part, interval)])),
    parameters: { ...model.parameters, ...Object.fromEntries(values) },
  } as unknown as M;
}

const CHANGING = ["arrivals", "queue", "server", "paths", "stations"];

/** A part in which nothing changes is returned as it is. Distributions, which may be large, hold no scheduled keys. */
function settled(part: unknown, interval: number): unknown {
  if (typeof part !== "object" || part === null || "dist" in part || ArrayBuffer.isView(part)) return part;
  const { scheduled, ...rest } = part as Record<string, unknown>;
  const entries = Object.entries(rest).map(([key, value]) => [key, settled(value, interval)] as const);
  if (!scheduled && entries.every(([key, value]) => value === rest[key])) return part;
  if (Array.isArray(part)) return entries.map(([, value]) => value);
  const own = Object.entries((scheduled ?? {}) as Record<string, unknown[]>).map(([key, all]) => [key, all[interval]]);
  const whole = Object.fromEntries([...entries, ...own]);
  return whole.type === "chance" ? withoutUnusedWays(whole) : whole;
}

function withoutUnusedWays(route: Extract<Route, { type: "chance" }>): Route {
  const stations = route.stations.filter((_, index) => route.probabilities[index] > 0);
  if (stations.length === 0) return { type: "exit" };
  return { ...route, stations, probabilities: route.probabilities.filter((probability) => probability > 0) };
}
