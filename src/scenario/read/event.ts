import { gather } from "../error.js";
import type { Formula } from "../expression/formula.js";
import { LIMITS } from "../limits.js";
import type { Batch, Failures, Observation, Timing, TraceArrivals } from "../model/model.js";
import type { EventSystem } from "../model/system.js";
import { COUNT, checkRange, integersFrom, NON_NEGATIVE, POSITIVE, PROBABILITY, type ValueRange } from "../range.js";
import { STATION_QUEUE } from "../schema/network.js";
import { OBSERVE, type SCENARIOS } from "../schema/scenario.js";
import {
  EVENT_ACTIVATION,
  EVENT_BATCH,
  EVENT_DISCIPLINES,
  EVENT_QUEUE,
  EVENT_SERVER,
  FAILURE_CLOCKS,
  FAILURES,
  PREEMPTIONS,
  RETRY,
  SLOTTED_BATCH,
  SLOTTED_QUEUE,
  SLOTTED_SERVER,
} from "../schema/station.js";
import { classesOf, type KnownClasses, readByClass, readClasses, readClassMap } from "./classes.js";
import { NOT_ALWAYS_ZERO, readDistribution, readTiming } from "./distribution.js";
import type { Entry, Fields } from "./entry.js";
import { readEventArrivals, readGroup } from "./event-arrivals.js";
import { checkEventSystem } from "./event-checks.js";
import { readPatience } from "./patience.js";
import {
  type Changing,
  changing,
  changingByClass,
  largest,
  readSeries,
  type Series,
  usual,
  withScheduled,
} from "./schedule/changing.js";
import { readActivation, readBatchRule, readCapacity, readDiscipline, readServiceTime } from "./station.js";
import { arrivalsAndColumns } from "./trace-columns.js";

const OTHER_QUEUES = { "model: slotted": SLOTTED_QUEUE, "model: network": STATION_QUEUE };

export function readEvent(fields: Fields<typeof SCENARIOS.event>, customDiscipline: boolean): EventSystem {
  const { arrivals, columns, trace } = arrivalsAndColumns(fields.arrivals, [fields.server], readEventArrivals, [
    fields.queue,
  ]);
  const known = classesOf(fields.arrivals);
  const parts = gather({
    arrivals,
    group: () => readGroup(fields.arrivals),
    classes: () => readClasses(fields.arrivals),
    queue: () => readQueue(fields.queue.orElse({}).fields(EVENT_QUEUE, OTHER_QUEUES), known, customDiscipline, trace),
    server: () => readServer(fields.server, known, columns(fields.server)),
    observe: () => fields.observe.optional(readObservation),
  });
  const system = { kind: "event", ...parts } as const;
  checkEventSystem(fields, system);
  return system;
}

type Queue = EventSystem["queue"];
type Server = EventSystem["server"];

export function readQueue(
  fields: Fields<typeof EVENT_QUEUE>,
  classes: KnownClasses,
  customDiscipline: boolean,
  trace?: TraceArrivals,
): Queue {
  const readJoin = (join: Entry): Series<Formula> => readBySystem(join, PROBABILITY);
  const { order, capacity, join, reneging, ...admission } = gather({
    order: () => readOrder(fields, classes),
    capacity: () => readCapacities(fields.capacity),
    join: () =>
      fields.join.as("ratio").optional((join) =>
        changingByClass(
          readByClass(join, classes, readJoin, () => [1]),
          usual(join),
        ),
      ),
    workLimit: () => fields.workLimit.as("time").limit((limit) => limit.number(POSITIVE)),
    retry: () => fields.retry.optional(readRetry),
    reneging: () => readPatience(fields.patience, classes, trace),
  });
  return {
    ...(customDiscipline ? { discipline: "custom" } : order),
    ...withScheduled({ capacity, join }),
    ...admission,
    ...reneging,
  };
}

export function readCapacities(entry: Entry): Changing<number> | undefined {
  const series = readSeries(entry, readCapacity);
  return series[0] === undefined ? undefined : changing(series as Series<number>, largest);
}

/** The discipline, with the keys that belong to it. Those of another are checked and left out, so that it can be swept. */
function readOrder(
  fields: Fields<typeof EVENT_QUEUE>,
  classes: KnownClasses,
): Pick<Queue, "discipline" | "preempt" | "quantum" | "weights"> {
  const { discipline, preempt, quantum, weights } = gather({
    discipline: () => readDiscipline(fields.discipline, EVENT_DISCIPLINES),
    preempt: () => fields.preempt.optional(readPreemption),
    quantum: () => fields.quantum.as("time").limit((time) => time.number(POSITIVE)),
    weights: () =>
      fields.weights.as("any").optional((map) =>
        readClassMap(
          map,
          classes,
          (own) => own.number(POSITIVE),
          () => 1,
        ),
      ),
  });
  if (discipline === "round-robin") {
    if (!fields.quantum.present)
      fields.quantum.fail("is missing", "Give the time after which round-robin cuts a service off.");
    return quantum === undefined ? { discipline: "fifo" } : { discipline, quantum };
  }
  if (discipline === "sharing") return new Set(weights).size > 1 ? { discipline, weights } : { discipline };
  if (!preempt || preempt === "none" || discipline === "fifo" || discipline === "random") return { discipline };
  if (discipline === "shortest" && preempt !== "resume") {
    fields.preempt.fail(`${preempt} cannot be used with shortest`, "Write preempt: resume, which makes it SRPT.");
  }
  return { discipline, preempt };
}

function readPreemption(entry: Entry): (typeof PREEMPTIONS)[number] {
  if (/^(true|yes|on)$/i.test(entry.text())) {
    entry.fail(
      "must say what becomes of the work of a displaced customer",
      "Write resume (it is kept), restart (it is done again) or resample (it is drawn again).",
    );
  }
  return entry.choice(PREEMPTIONS, { false: "none", no: "none", off: "none" });
}

function readRetry(entry: Entry): Queue["retry"] {
  const { probability, after } = entry.fields(RETRY);
  const retry = gather({
    probability: () => probability.as("ratio").number(PROBABILITY),
    after: () => readDistribution(after.as("time")),
  });
  if (retry.probability === 1) after.locateFaults(() => NOT_ALWAYS_ZERO(retry.after));
  return retry;
}

export function readServer(entry: Entry, classes: KnownClasses, columns: readonly string[]): Server {
  const listed = entry.child("speed").value;
  if (Array.isArray(listed) && listed.length > 0) entry.child("count").orElse(listed.length);
  const { count, time, speed, failures, clock, collisions, batch, activation } = entry.fields(EVENT_SERVER, {
    "model: slotted": SLOTTED_SERVER,
  });
  const variables = [batch.present ? "n" : "customer", ...columns];
  const readTime = (own: Entry): Series<Timing> => readSeries(own, () => readTiming(own, variables));
  const { counts, times, pace, ...server } = gather({
    counts: () => readCounts(count),
    times: () => changingByClass(readServiceTime(time, batch, classes, readTime), ([first]) => first),
    pace: () => readSpeed(speed.as("any")),
    failures: () => failures.optional(readFailures),
    clock: () => clock.optional(() => clock.as("time").number(POSITIVE)),
    collisions: () => collisions.flag(),
    batch: () => batch.optional(readBatch),
    activation: () =>
      activation.optional(() => readActivation(activation, activation.fields(EVENT_ACTIVATION), NON_NEGATIVE)),
  });
  const fixed = Array.isArray(listed) ? "a list of speeds" : server.failures && "server.failures";
  if (counts.series && fixed)
    count.fail(`cannot change with ${fixed}, since nothing says which servers leave`, "Remove one of the two.");
  if (Array.isArray(listed) && listed.length !== counts.value) {
    speed.fail(
      `lists ${listed.length} ${listed.length === 1 ? "speed" : "speeds"}, but server.count is ${count.value}`,
      "Give a speed for each server, or leave out count.",
    );
  }
  const { speeds } = pace;
  return { ...withScheduled({ count: counts, time: times, speed: pace.speed }), ...server, ...(speeds && { speeds }) };
}

/** Under a schedule, there may be no servers for a while. */
function readCounts(entry: Entry): Changing<number> {
  if (entry.isUnlimitedCount()) return { value: Infinity };
  const range = entry.reading.grid ? { ...COUNT, min: 0 } : COUNT;
  const counts = changing(
    readSeries(entry, () => entry.number(range)),
    largest,
  );
  return counts.value > 0 ? counts : entry.fail("is 0 in every interval, so nobody is ever served", "Raise it.");
}

function readSpeed(entry: Entry): { speed: Changing<Formula>; speeds?: number[] } {
  if (!Array.isArray(entry.value)) return { speed: changing(readBySystem(entry, POSITIVE), largest) };
  const speeds = entry.numbers(POSITIVE).sort((a, b) => b - a);
  return new Set(speeds).size > 1 ? { speed: { value: 1 }, speeds } : { speed: { value: speeds[0] } };
}

/** Servers that fail after an unlimited time never do. */
function readFailures(entry: Entry): Failures | undefined {
  const fields = entry.fields(FAILURES);
  const { after, ...rest } = gather({
    after: () => (fields.after.isUnlimited() ? undefined : readDistribution(fields.after.as("time"), NOT_ALWAYS_ZERO)),
    repair: () => readDistribution(fields.repair.as("time")),
    clock: () => fields.clock.choice(FAILURE_CLOCKS),
  });
  return after && { after, ...rest };
}

/** A constant must lie in `range`. A formula in `system` is checked later, once it is known how many can be present. */
function readBySystem(entry: Entry, range: ValueRange): Series<Formula> {
  return readSeries(entry, () => {
    const formula = entry.formula(["system"]);
    return typeof formula === "number" ? entry.locateFaults(() => checkRange(formula, range)) : formula;
  });
}

function readBatch(entry: Entry): Batch {
  const fields = entry.fields(EVENT_BATCH, { "model: slotted": SLOTTED_BATCH });
  return { ...readBatchRule(fields, 1, NON_NEGATIVE), startProbability: 0 };
}

function readObservation(entry: Entry): Observation {
  const { time, customer } = entry.fields(OBSERVE);
  if (time.present === customer.present) entry.fail("takes either time or customer", "Give exactly one of the two.");
  return time.present
    ? { time: time.as("time").number(NON_NEGATIVE) }
    : { customer: customer.number(integersFrom(0, LIMITS.customers)) };
}
