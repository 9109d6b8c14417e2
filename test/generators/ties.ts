import fc from "fast-check";
import { exponential, isAccepted, sometimes } from "./event.js";

const NAMES = ["a", "b", "c"];

/** One of `values`, or a law that takes each with the same probability. */
export const among = (...values) =>
  fc.oneof(
    { arbitrary: fc.constant({ dist: "pmf", values, probabilities: values.map(() => 1 / values.length) }), weight: 3 },
    fc.constantFrom(...values.filter((value) => value > 0)),
  );
export const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 9 }, arbitrary);
export const forEach = (arbitrary, names = NAMES) =>
  fc.record(Object.fromEntries(names.map((name) => [name, arbitrary])));
const byClass = (arbitrary) => fc.oneof(arbitrary, forEach(arbitrary));

/** Gaps of about `gap`. */
function stream(gap) {
  const batch = sometimes(among(1, 2, 3));
  return fc.oneof(
    { arbitrary: fc.record({ interarrival: among(0, gap, 2 * gap - 1, gap + 1), batch }), weight: 6 },
    {
      arbitrary: fc.record({
        process: fc.constant("finite"),
        sources: fc.constant(3),
        idle: among(gap, 2 * gap, 3 * gap + 1),
        batch,
      }),
      weight: 2,
    },
    fc.constantFrom(
      { interarrival: `${gap} + max(0, 3 - customer)` },
      { process: "periodic", sources: 3, period: 3 * gap },
      { process: "finite", sources: 3, idle: exponential(2 * gap), excluding: "serving" },
      { process: "finite", sources: 3, idle: exponential(2 * gap), excluding: "nobody" },
    ),
  );
}

const row = fc.record({ time: fc.nat(25), size: fc.nat(4), kind: fc.constantFrom(...NAMES) });
const trace = fc.array(row, { minLength: 10, maxLength: 20 }).map((rows) => ({
  process: "trace",
  times: rows.map(({ time }, index) => (index === 0 ? time % 3 : time)).sort((a, b) => a - b),
  columns: { size: rows.map(({ size }) => size), kind: rows.map(({ kind }) => kind) },
  classes: NAMES,
  class: "kind",
}));

export const tiedArrivals = fc.oneof(
  { arbitrary: stream(2).map((all) => ({ ...all, classes: { a: 0.3, b: 0.3, c: 0.4 } })), weight: 2 },
  { arbitrary: fc.record({ classes: forEach(stream(5)) }), weight: 2 },
  trace,
);

export const order = fc.oneof(
  fc.record({ discipline: fc.constantFrom("fifo", "lifo", "random", "priority", "shortest") }),
  fc.record({
    discipline: fc.constantFrom("priority", "lifo"),
    preempt: fc.constantFrom("resume", "restart", "resample"),
  }),
  fc.constantFrom(
    { discipline: "shortest", preempt: "resume" },
    { discipline: "round-robin", quantum: 1 },
    { discipline: "round-robin", quantum: 2 },
    { discipline: "sharing" },
    { discipline: "sharing", weights: { a: 2 } },
  ),
);

export const tiedAdmission = fc.record({
  capacity: sometimes(fc.nat(3)),
  join: sometimes(byClass(fc.constantFrom(1, 0.8, "2 / (2 + system)"))),
  workLimit: rarely(fc.constantFrom(2, 4)),
  retry: sometimes(fc.record({ probability: fc.constant(0.7), after: among(0, 1, 2) })),
  patience: sometimes(fc.oneof(byClass(among(0, 1, 2, 5)), fc.record({ b: among(0, 1, 3) }))),
});

export const tiedPool = fc.oneof(
  { arbitrary: fc.record({ count: fc.constantFrom(1, 1, 2, 2, 3, "unlimited") }), weight: 3 },
  fc.constantFrom({ speed: [2, 1] }, { speed: [0.5, 1, 0.5] }, { speed: 2 }, { count: 2, speed: "min(2, system)" }),
);

export const tiedService = fc.record({
  time: fc.oneof(
    { arbitrary: byClass(among(0, 1, 2, 3)), weight: 6 },
    fc.constantFrom("n", "size", "max(size)", "max(1, 5 - customer)", { a: "size", default: 1 }),
  ),
  failures: sometimes(
    fc.record({ after: among(0, 2, 5, 9), repair: among(0, 1, 2), clock: fc.constantFrom("calendar", "busy") }),
  ),
  clock: rarely(fc.constantFrom(1, 2)),
  collisions: rarely(fc.constant(true)),
  batch: sometimes(fc.constantFrom({ max: 3 }, { max: 3, threshold: 2 }, { max: 3, timeout: 2 })),
  activation: sometimes(
    fc.record({
      n: fc.constantFrom(undefined, 2, 3),
      t: fc.constantFrom(undefined, 2),
      setup: sometimes(among(0, 1, 2)),
      shutdown: sometimes(among(0, 1, 2)),
    }),
  ),
});

/** Event scenarios, stable or not, whose times are small whole numbers or 0, so that many events coincide. */
export function tiedScenarios() {
  return fc
    .tuple(tiedArrivals, order, tiedAdmission, tiedPool, tiedService)
    .map(([arrivals, order, admission, pool, service]) => ({
      model: "event",
      arrivals,
      queue: { ...order, ...admission },
      server: { ...pool, ...service },
    }))
    .map((scenario) => JSON.parse(JSON.stringify(scenario)))
    .filter(isAccepted);
}
