import fc from "fast-check";
import { classScenarios } from "./classes.js";
import { eventScenarios, exponential, isAccepted, sometimes } from "./event.js";
import { markovianNetworks, productFormNetworks } from "./network.js";

/** The values that each name may take. No scenario of the other generators has these names. */
const VALUES = {
  demand: [0, 0.5, 1, 1, 1.5, 3],
  staff: [0, 1, 1, 2, 2, 3],
  pace: [0.5, 1, 1, 2],
  size: [0.5, 1, 1, 1.5],
  places: [0, 1, 2, 5],
  willing: [0, 0.5, 0.8, 1],
  share: [0, 0.5, 1],
};

/** Up to five intervals, with a list for each of `names`. Without `repeats`, it is one pass. */
function schedules(names, repeats) {
  const step = fc.constantFrom(0.25, 1, 2, 5);
  return fc.integer({ min: 1, max: 5 }).chain((count) => {
    const list = (item) => fc.array(item, { minLength: count, maxLength: count });
    return fc.record({
      step: names.length > 0 ? fc.oneof(step, list(step)) : list(step),
      values: fc.record(Object.fromEntries(names.map((name) => [name, list(fc.constantFrom(...VALUES[name]))]))),
      ...(repeats ? { repeat: fc.constant(true) } : { backlog: sometimes(fc.integer({ min: 1, max: 6 })) }),
    });
  });
}

const plain = (scenario) => JSON.parse(JSON.stringify(scenario));

/** The load of a period, at a station whose work has the mean 1. */
function loadOf({ step, values: { demand, staff, pace } }) {
  const total = (valueAt) => demand.reduce((sum, _, row) => sum + valueAt(row) * (step[row] ?? step), 0);
  return total((row) => demand[row]) / total((row) => (staff?.[row] ?? 2) * (pace?.[row] ?? 1));
}

/**
 * Poisson arrivals at exponential servers, which the forward equations solve: any of the count, speed, capacity and
 * joining probability may change, and there may be patience. One that repeats has a load below 0.8.
 */
export function exponentialSchedules() {
  return fc
    .tuple(fc.subarray(["staff", "pace", "places", "willing"]), fc.boolean(), sometimes(fc.constantFrom(0.5, 3)))
    .chain(([names, repeats, patience]) => {
      const named = (name) => (names.includes(name) ? name : undefined);
      return schedules(["demand", ...names], repeats).map((schedule) => ({
        model: "event",
        schedule,
        arrivals: { process: "poisson", rate: "demand" },
        queue: { capacity: named("places"), join: named("willing"), patience: patience && exponential(patience) },
        server: { count: named("staff") ?? 2, speed: named("pace"), time: exponential(1) },
      }));
    })
    .map(plain)
    .filter((scenario) => (!scenario.schedule.repeat || loadOf(scenario.schedule) < 0.8) && isAccepted(scenario));
}

/** `scenario` with each of `names` in the keys where it can stand, and those names that found a place. */
function withNames(scenario, names) {
  const placed = new Set();
  const copy = plain(scenario);
  const put = (name, part, key, make = () => name) => {
    if (!names.includes(name) || typeof part[key] === "object" || part[key] === "unlimited") return;
    part[key] = make(part[key]);
    placed.add(name);
  };
  const scale = (name, part, key) => put(name, part, key, (value = 1) => `${name} * (${value})`);
  for (const stream of [copy.arrivals, ...Object.values(copy.arrivals.classes ?? {})])
    if (stream.process === "poisson") scale("demand", stream, "rate");
  for (const station of copy.stations ? Object.values(copy.stations) : [copy]) {
    const { server, next } = station;
    station.queue ??= {};
    if (!server.failures && !Array.isArray(server.speed)) put("staff", server, "count");
    scale("pace", server, "speed");
    if (server.time.mean) scale("size", server.time, "mean");
    put("places", station.queue, "capacity");
    scale("willing", station.queue, "join");
    for (const key of Object.keys(Object(next)))
      if (typeof next[key] === "number" && key !== "sample") scale("share", next, key);
  }
  return [copy, [...placed]];
}

/** Any station or network of the other generators, under a schedule. One that repeats may be unstable. */
export function scheduledScenarios() {
  const base = fc.oneof(eventScenarios(), classScenarios(), productFormNetworks(), markovianNetworks());
  return fc
    .tuple(base, fc.subarray(Object.keys(VALUES), { maxLength: 4 }), fc.constantFrom(false, false, true))
    .chain(([scenario, wanted, repeats]) => {
      const [named, names] = withNames(scenario, wanted);
      return schedules(names, repeats).map((schedule) => plain({ ...named, schedule }));
    })
    .filter(isAccepted);
}
