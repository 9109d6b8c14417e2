import fc from "fast-check";
import { exponential, isAccepted, sometimes, times } from "./event.js";
import { among, forEach, order, rarely, tiedAdmission, tiedArrivals, tiedPool, tiedService } from "./ties.js";

const CLASSES = ["a", "b"];

const stationNames = (most) =>
  fc.integer({ min: 1, max: most }).map((count) => ["s1", "s2", "s3", "s4"].slice(0, count));
const often = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);
const merged = (...parts) => fc.tuple(...parts).map((all) => Object.assign({}, ...all));
const byClass = (names, arbitrary) => (names.length > 0 ? fc.oneof(arbitrary, forEach(arbitrary, names)) : arbitrary);

/** `stationOf` is given the names of the later stations, and the station's own. */
const stationsOf = (names, stationOf) =>
  fc.record(Object.fromEntries(names.map((name, index) => [name, stationOf(names.slice(index + 1), name)])));

/** One or two of `names`, with probabilities that sum to at most `most`. */
const chance = (names, most) =>
  fc
    .subarray(names, { minLength: 1, maxLength: Math.min(2, names.length) })
    .map((some) => Object.fromEntries(some.map((name, index) => [name, most * (index === 0 ? 0.6 : 0.4)])));

const balancing = fc.constantFrom({}, { balance: "round-robin" }, { balance: "fewest" }, { sample: 2 });

/** A route to some of `names`, which need not lead to any. */
function route(names) {
  if (names.length === 0) return fc.constant(undefined);
  const choice =
    names.length > 1 ? [merged(fc.record({ among: fc.subarray(names, { minLength: 2 }) }), balancing)] : [];
  return fc.oneof({ arbitrary: fc.constantFrom(...names), weight: 3 }, chance(names, 1), ...choice);
}

function accepted(arbitrary) {
  return arbitrary.map((parts) => JSON.parse(JSON.stringify({ model: "network", ...parts }))).filter(isAccepted);
}

/**
 * Stable networks of product form: open, closed or mixed, with feedback, classes that change, paths and replicas. A
 * customer makes at most 6 visits of mean work 0.3 on average, and half a customer comes in a unit of time.
 */
export function productFormNetworks() {
  const layout = fc.tuple(stationNames(4), fc.constantFrom([], CLASSES));
  return accepted(
    layout.chain(([names, classes]) => {
      const entry = fc.oneof(fc.constantFrom(...names), fc.constant(names[0]));
      const later = fc.oneof(
        entry,
        fc.record({ to: entry, probability: often(fc.constant(0.5)), times: often(fc.constant(2)) }),
      );
      const path = fc.oneof(entry, fc.tuple(entry, later));
      const open = (rate) => fc.record({ process: fc.constant("poisson"), rate: fc.constant(rate), path });
      const closed = fc.record({
        process: fc.constant("finite"),
        sources: fc.integer({ min: 1, max: 5 }),
        idle: fc.oneof(fc.constant(0), times(2)),
        path,
      });
      const arrivals =
        classes.length === 0
          ? fc.oneof(open(0.5), closed)
          : fc.oneof(
              open(0.5).map((all) => ({ ...all, classes: { a: 0.3, b: 0.7 } })),
              fc.record({ classes: forEach(fc.oneof(open(0.25), closed), classes) }),
            );
      const time = byClass(classes, fc.oneof(times(0.3), times(0.1)));
      const count = fc.constantFrom(1, 1, 2, 3);
      const speed = rarely(fc.constantFrom(2, "min(2, sqrt(system))"));
      const queues = fc.oneof(
        {
          arbitrary: fc.record({
            server: fc.record({ count, speed, time: fc.constantFrom(exponential(0.3), exponential(0.2)) }),
          }),
          weight: 2,
        },
        fc.record({ queue: fc.constant({ discipline: "sharing" }), server: fc.record({ count, speed, time }) }),
        fc.record({ queue: fc.constant({ discipline: "lifo", preempt: "resume" }), server: fc.record({ time }) }),
        fc.record({ server: fc.record({ count: fc.constant("unlimited"), time }) }),
      );
      const links = fc.record({
        replicas: sometimes(fc.constantFrom(2, 3)),
        becomes:
          classes.length > 0
            ? sometimes(fc.constantFrom({ a: "b" }, { a: { b: 0.5 }, b: { a: 0.25 } }))
            : fc.constant(undefined),
        next: often(byClass(classes, chance(names, 0.5))),
      });
      return fc.record({ arrivals, stations: stationsOf(names, () => merged(queues, links)) });
    }),
  );
}

/** Steps over `names`, nested at most `depth` deep. `options` gives the further keys of a `to` step. */
function steps(names, options, depth) {
  const plain = route(names);
  if (depth === 0 || names.length === 0) return plain;
  const inner = steps(names, options, depth - 1);
  return fc.oneof(
    { arbitrary: plain, weight: 2 },
    fc.tuple(inner, inner),
    { arbitrary: merged(fc.record({ to: inner }), options), weight: 2 },
    fc.record({
      parallel: fc.oneof(fc.constantFrom(...names), fc.tuple(inner, inner)),
      need: often(fc.constant(1)),
      cancel: often(fc.constant(true)),
    }),
  );
}

/**
 * Networks with a small Markov chain: at most three stations with few places, times of phase type, and any of blocking,
 * overflow, balancing, calls, fan-out, patience, timeouts and retries. Only later stations are called or blocked on, so
 * there is no deadlock.
 */
export function markovianNetworks() {
  const attempts = fc.record({
    probability: sometimes(fc.constant(0.5)),
    times: sometimes(fc.constant(2)),
    timeout: often(fc.constant(exponential(3))),
    retries: often(fc.constant(1)),
    backoff: often(fc.constant(exponential(1))),
    cancel: often(fc.constant(true)),
  });
  const work = fc.constantFrom(exponential(0.5), exponential(1), exponential(0.8), {
    dist: "erlang",
    phases: 2,
    mean: 0.7,
  });
  const layout = fc.tuple(stationNames(3), fc.constantFrom([], [], CLASSES));
  return accepted(
    layout.chain(([names, classes]) => {
      const path = steps(names, attempts, 1);
      const closed = (most) =>
        fc.record({
          process: fc.constant("finite"),
          sources: fc.integer({ min: 1, max: most }),
          idle: fc.constant(exponential(2)),
          path,
        });
      const open = fc.record({ process: fc.constant("poisson"), rate: fc.constant(0.3), path });
      const arrivals =
        classes.length === 0
          ? fc.oneof(closed(3), closed(2), open)
          : fc.record({ classes: forEach(closed(1), classes) });
      const order =
        classes.length === 0
          ? fc.constant({})
          : fc.constantFrom({}, { discipline: "priority" }, { discipline: "priority", preempt: "resume" });
      const station = (later) => {
        const admission = fc.record({
          capacity: fc.nat(2),
          whenFull: often(fc.constantFrom("block", ...later)),
          patience: sometimes(fc.constant(exponential(2))),
        });
        const links = fc.record({
          queue: merged(order, admission),
          server: fc.record({ count: fc.constantFrom(1, 1, 2), time: byClass(classes, work) }),
          calls: sometimes(steps(later, attempts, 1)),
          next: often(route(later)),
        });
        return merged(links, sometimes(merged(fc.constant({ replicas: 2 }), balancing)));
      };
      return fc.record({ arrivals, stations: stationsOf(names, station) });
    }),
  );
}

/**
 * Networks with any keys, stable or not, whose times are small whole numbers or 0, so that many events coincide. Some
 * end in a deadlock.
 */
export function tiedNetworks() {
  const attempts = fc.record({
    probability: sometimes(fc.constant(0.5)),
    times: sometimes(among(0, 1, 2)),
    timeout: often(among(0, 1, 2, 4, 7)),
    retries: often(fc.constantFrom(1, 2)),
    backoff: often(fc.oneof(among(0, 1, 2), fc.constant("attempt"))),
    cancel: often(fc.constant(true)),
  });
  const becomes = fc.constantFrom({ a: "b" }, { a: { b: 0.5, c: 0.25 }, c: { a: 0.5 } }, { b: { made: 0.5 } });
  const plain = fc.record({
    queue: fc.record({ capacity: often(fc.nat(2)), patience: sometimes(among(0, 1, 3)) }),
    server: fc.record({ count: fc.constantFrom(1, 1, 2, "unlimited"), time: among(0, 1, 2, 3) }),
  });
  // Most keys clash with some other, so each station is filtered alone.
  const rich = fc
    .record({ queue: merged(order, tiedAdmission), server: merged(tiedPool, tiedService) })
    .filter((parts) =>
      isAccepted({ model: "event", arrivals: { interarrival: 1, classes: { a: 0.3, b: 0.3, c: 0.4 } }, ...parts }),
    );
  return accepted(
    stationNames(4).chain((names) => {
      const station = (later) =>
        fc
          .tuple(
            fc.oneof(plain, rich),
            often(fc.constantFrom("block", ...later)),
            sometimes(merged(fc.record({ replicas: fc.constantFrom(2, 3) }), balancing)),
            fc.record({
              calls: often(later.length > 0 ? steps(later, attempts, 1) : often(chance(names, 0.3))),
              becomes: sometimes(becomes),
              next: fc.oneof(
                often(route(later)),
                route(later),
                chance(names, 0.5),
                fc.record({ a: chance(names, 0.5), default: fc.constantFrom("exit", ...later) }),
              ),
            }),
          )
          .map(([{ queue, server }, whenFull, replicas, links]) => ({
            queue: { ...queue, whenFull, capacity: queue.capacity ?? (whenFull && 0) },
            server,
            ...replicas,
            ...links,
          }));
      const path = often(steps(names, attempts, 2));
      return fc.record({ arrivals: merged(tiedArrivals, fc.record({ path })), stations: stationsOf(names, station) });
    }),
  );
}
