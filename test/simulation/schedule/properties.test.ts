/** Laws that hold on every path of a schedule, whatever the station or the network. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { ScenarioError } from "../../../src/scenario/error.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { replicate } from "../../../src/simulation/index.js";
import { talliesOfInterval } from "../../../src/simulation/schedule/packing.js";
import { Overflow } from "../../../src/simulation/tallies.js";
import { classScenarios } from "../../generators/classes.js";
import { eventScenarios } from "../../generators/event.js";
import { markovianNetworks, tiedNetworks } from "../../generators/network.js";
import { tiedScenarios } from "../../generators/ties.js";

const RUNS = 40;
const systems = fc
  .oneof(eventScenarios(), classScenarios(), tiedScenarios(), tiedNetworks(), markovianNetworks())
  .map(({ measures: _, ...system }) => system);
const intervals = fc.array(
  fc.record({ step: fc.constantFrom(1, 4, 9), staff: fc.nat(3), room: fc.nat(3), pace: fc.constantFrom(0.5, 1, 2) }),
  { minLength: 2, maxLength: 5 },
);

/** The system with its servers, its places and its Poisson rate taken from `rows`. */
function scheduled(system, rows, backlog) {
  const changed = ({ queue, server, ...rest }) => ({
    ...rest,
    queue: queue?.capacity === undefined ? queue : { ...queue, capacity: "room" },
    server: server.failures || Array.isArray(server.speed) ? server : { ...server, count: "staff", speed: "pace" },
  });
  const { arrivals, stations } = system;
  const values = Object.fromEntries(["staff", "room", "pace"].map((name) => [name, rows.map((row) => row[name])]));
  return {
    ...(stations
      ? { ...system, stations: Object.fromEntries(Object.entries(stations).map(([name, own]) => [name, changed(own)])) }
      : changed(system)),
    arrivals: arrivals.process === "poisson" ? { ...arrivals, rate: `(${arrivals.rate}) * (2 - pace)` } : arrivals,
    schedule: { step: rows.map(({ step }) => step), values, ...(arrivals.process !== "trace" && { backlog }) },
  };
}

/** Skips what the reader refuses, and deadlocks. */
function run(scenario, seed, size = { warmup: 0, length: 3 }) {
  try {
    return replicate(checkScenario(scenario), { seed, stage: "test", index: 0, ...size });
  } catch (error) {
    fc.pre(!(error instanceof ScenarioError || error instanceof Overflow));
    throw error;
  }
}

/** For each measure, the sum of its values and that of their weights. */
function sumsOf({ quantities, scalars }) {
  return Object.fromEntries([
    ...Object.entries(quantities).map(([key, { weight, mean }]) => [key, [weight * mean, weight]]),
    ...Object.entries(scalars).map(([key, { numerator, denominator }]) => [key, [numerator, denominator]]),
  ]);
}

/** The weights of time averages are in the kernel's ticks, which depend on the steps. */
function meansOf(tallies) {
  return Object.fromEntries(Object.entries(sumsOf(tallies)).map(([key, [sum, weight]]) => [key, [sum / weight || 0]]));
}

function expectSame(actual, expected) {
  for (const [key, sums] of Object.entries(actual))
    for (const [i, sum] of sums.entries())
      expect(Math.abs(sum - expected[key][i]), key).toBeLessThanOrEqual(1e-8 * (1 + Math.abs(sum)));
}

it("has intervals that add up to the whole, and accounts for every customer", () => {
  const property = fc.property(systems, intervals, fc.nat(2), fc.nat(), (system, rows, backlog, seed) => {
    const scenario = scheduled(system, rows, backlog);
    const whole = run(scenario, seed);
    const parts = rows.map((_, interval) => sumsOf(talliesOfInterval(whole.intervals, interval)));
    const total = (key, i) => parts.reduce((sum, part) => sum + part[key][i], 0);
    const sums = sumsOf(whole);
    expectSame(sums, Object.fromEntries(Object.keys(sums).map((key) => [key, [total(key, 0), total(key, 1)]])));
    const [failed, arrived] = sums.failure ?? [(sums.loss?.[0] ?? 0) + (sums.abandonment?.[0] ?? 0), sums.loss?.[1]];
    if (arrived === undefined || system.server?.collisions) return;
    expect([whole.unfinished, failed + sums.delay[1]]).toEqual([0, arrived]);
    if (!scenario.schedule.backlog) expect(arrived).toBe(whole.customers);
  });
  fc.assert(property, { seed: 1, numRuns: RUNS, unbiased: true });
});

it("changes no overall figure when an interval is split in two", () => {
  const property = fc.property(systems, intervals, fc.nat(2), fc.nat(), (system, rows, backlog, seed) => {
    const at = seed % rows.length;
    const half = { ...rows[at], step: rows[at].step / 2 };
    // A later pass may begin at another place in the random streams.
    const [whole, split] = [rows, rows.toSpliced(at, 1, half, half)].map((own) =>
      meansOf(run(scheduled(system, own, backlog), seed, { warmup: 0, length: 1 })),
    );
    expectSame(split, whole);
  });
  fc.assert(property, { seed: 1, numRuns: RUNS, unbiased: true });
});

it("gives the plain model where a constant schedule repeats", () => {
  // Without a warm-up, both measure the same stretch of the same path.
  const size = { warmup: 0, length: 30, maxEffort: 2e3 };
  const property = fc.property(systems, fc.constantFrom(1, 3, 15), fc.nat(), (system, step, seed) => {
    const repeated = run({ ...system, schedule: { step, length: 30, repeat: true } }, seed, size);
    const plain = run(system, seed, size);
    fc.pre(plain.unfinished === 0);
    expectSame(meansOf(repeated), meansOf(plain));
  });
  fc.assert(property, { seed: 1, numRuns: RUNS, unbiased: true });
});
