import fc from "fast-check";
import { exponential, isAccepted, sometimes, times } from "./event.js";

const NAMES = ["a", "b", "c"];

/** About `rate` customers in a unit of time. */
const stream = (rate) =>
  fc.oneof(
    { arbitrary: fc.constant({ process: "poisson", rate }), weight: 8 },
    fc.constantFrom(
      { process: "poisson", rate: rate / 2, batch: { dist: "integers", min: 1, max: 3 } },
      { process: "poisson", rate: `${2 * rate} / (1 + system)` },
      {
        process: "modulated",
        switching: [
          [0, 0.2],
          [0.1, 0],
        ],
        rates: [2 * rate, rate / 2],
      },
      { process: "finite", sources: 3, idle: exponential(3 / rate) },
    ),
    fc.record({ interarrival: times(1 / rate) }),
  );

const forEach = (names, arbitrary) => fc.record(Object.fromEntries(names.map((name) => [name, arbitrary])));

/** One value, a value for each class, or a value for the first class and a default. */
const byClass = (names, arbitrary) =>
  fc.oneof(arbitrary, forEach(names, arbitrary), forEach([names[0], "default"], arbitrary));

/** About half a customer in a unit of time: one process with shares, or a process for each class. */
function arrivals(names) {
  const shares = names.length === 2 ? { a: 0.3, b: 0.7 } : { a: 0.2, b: 0.3, c: 0.5 };
  return fc.oneof(
    stream(0.5).map((all) => ({ ...all, classes: shares })),
    fc.record({ classes: forEach(names, stream(0.5 / names.length)) }),
  );
}

const preempt = fc.constantFrom("resume", "resume", "restart", "resample");
const order = fc.oneof(
  fc.record({ discipline: fc.constantFrom("fifo", "fifo", "lifo", "random", "priority", "priority", "shortest") }),
  fc.record({ discipline: fc.constantFrom("priority", "priority", "lifo"), preempt }),
  fc.constantFrom(
    { discipline: "shortest", preempt: "resume" },
    { discipline: "round-robin", quantum: 0.5 },
    { discipline: "round-robin", quantum: 0.3 },
    { discipline: "sharing" },
    { discipline: "sharing", weights: { a: 3 } },
  ),
);

const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 11 }, arbitrary);

function queue(names) {
  return fc.record({
    capacity: sometimes(fc.integer({ min: 0, max: 4 })),
    join: sometimes(byClass(names, fc.constantFrom(1, 0.8, "1 / (1 + system)"))),
    workLimit: rarely(fc.constantFrom(1, 2.5)),
    retry: sometimes(fc.record({ probability: fc.constantFrom(0.5, 0.8), after: times(1) })),
    patience: sometimes(fc.oneof(byClass(names, times(2)), forEach([names[1]], times(2)))),
  });
}

/** The mean work is at most `most`. */
function server(names, most) {
  const pool = fc.oneof(
    { arbitrary: fc.record({ count: fc.constantFrom(1, 1, 1, 1, 2, 2, 3, "unlimited") }), weight: 4 },
    fc.constantFrom({ speed: [2, 1] }, { speed: [0.5, 1.5, 1] }, { speed: 2 }, { speed: "sqrt(system)" }),
  );
  const rest = fc.record({
    time: byClass(names, fc.oneof(times(most), times(most / 2))),
    failures: sometimes(fc.record({ after: times(8), repair: times(1), clock: fc.constantFrom("calendar", "busy") })),
    clock: rarely(fc.constant(0.25)),
    collisions: rarely(fc.constant(true)),
    batch: rarely(fc.constantFrom({ max: 3 }, { max: 4, timeout: 2 })),
    activation: rarely(fc.constantFrom({ n: 2 }, { n: 3, t: 4, setup: exponential(0.5), shutdown: 1 })),
  });
  return fc.tuple(pool, rest).map(([one, other]) => ({ ...one, ...other }));
}

/** Stable event scenarios with the classes a, b and perhaps c, any discipline, and any features that combine. */
export function classScenarios() {
  return fc
    .tuple(fc.constantFrom(2, 2, 3), order)
    .chain(([count, order]) => {
      const names = NAMES.slice(0, count);
      // Work that is lost must be short, or the queue would grow without end.
      const losesWork = "preempt" in order && order.preempt !== "resume";
      return fc.record({
        arrivals: arrivals(names),
        queue: queue(names).map((rules) => ({ ...order, ...rules })),
        server: server(names, losesWork ? 0.4 : 1),
      });
    })
    .map((parts) => JSON.parse(JSON.stringify({ model: "event", ...parts })))
    .filter(isAccepted);
}
