import { gather } from "../error.js";
import type { Formula } from "../expression/formula.js";
import { LIMITS } from "../limits.js";
import type { Batch, Observation } from "../model/model.js";
import type { EventSystem } from "../model/system.js";
import { COUNT, integersFrom, NON_NEGATIVE, POSITIVE, PROBABILITY, type ValueRange } from "../range.js";
import { OBSERVE, type SCENARIOS } from "../schema/scenario.js";
import {
  EVENT_BATCH,
  EVENT_DISCIPLINES,
  EVENT_QUEUE,
  EVENT_SERVER,
  RETRY,
  SLOTTED_BATCH,
  SLOTTED_QUEUE,
  SLOTTED_SERVER,
} from "../schema/station.js";
import { NOT_ALWAYS_ZERO, POSITIVE_INTEGER, readDistribution, readTiming } from "./distribution.js";
import type { Entry, Fields } from "./entry.js";
import { readEventArrivals } from "./event-arrivals.js";
import { checkEventSystem } from "./event-checks.js";
import { readClasses } from "./slotted-arrivals.js";
import { DISCIPLINE_SYNONYMS, readActivation, readBatchRule, readCapacity } from "./station.js";
import { arrivalsAndColumns } from "./trace-columns.js";

export function readEvent(fields: Fields<typeof SCENARIOS.event>, customDiscipline: boolean): EventSystem {
  const { arrivals, columns } = arrivalsAndColumns(fields, readEventArrivals);
  const parts = gather({
    arrivals,
    group: () => fields.arrivals.child("batch").optional((size) => readDistribution(size, POSITIVE_INTEGER)),
    classes: () => readClasses(fields.arrivals),
    queue: () => readQueue(fields.queue.orElse({}), customDiscipline),
    server: () => readServer(fields.server, columns),
    observe: () => fields.observe.optional(readObservation),
  });
  const system = { kind: "event", ...parts } as const;
  checkEventSystem(fields, system);
  return system;
}

function readQueue(entry: Entry, customDiscipline: boolean): EventSystem["queue"] {
  const fields = entry.fields(EVENT_QUEUE, { "model: slotted": SLOTTED_QUEUE });
  const queue = gather({
    discipline: () => fields.discipline.choice(EVENT_DISCIPLINES, DISCIPLINE_SYNONYMS),
    capacity: () => readCapacity(fields.capacity),
    join: () => fields.join.optional((join) => readBySystem(join.as("ratio"), PROBABILITY)),
    workLimit: () => fields.workLimit.as("time").limit((limit) => limit.number(POSITIVE)),
    retry: () => fields.retry.optional(readRetry),
    patience: () => fields.patience.as("time").limit(readDistribution),
  });
  return customDiscipline ? { ...queue, discipline: "custom" } : queue;
}

function readRetry(entry: Entry): EventSystem["queue"]["retry"] {
  const { probability, after } = entry.fields(RETRY);
  const retry = gather({
    probability: () => probability.as("ratio").number(PROBABILITY),
    after: () => readDistribution(after.as("time")),
  });
  if (retry.probability === 1) after.locateFaults(() => NOT_ALWAYS_ZERO(retry.after));
  return retry;
}

function readServer(entry: Entry, columns: readonly string[]): EventSystem["server"] {
  const { count, time, speed, clock, collisions, batch, activation } = entry.fields(EVENT_SERVER, {
    "model: slotted": SLOTTED_SERVER,
  });
  return gather({
    count: () => (count.isUnlimitedCount() ? Infinity : count.number(COUNT)),
    time: () => readTiming(time.as("time"), [batch.present ? "n" : "customer", ...columns]),
    speed: () => readBySystem(speed.as("any"), POSITIVE),
    clock: () => clock.optional(() => clock.as("time").number(POSITIVE)),
    collisions: () => collisions.flag(),
    batch: () => batch.optional(readBatch),
    activation: () => activation.optional(() => readActivation(activation, NON_NEGATIVE)),
  });
}

/** A constant must lie in `range`. A formula in `system` is checked later, once it is known how many can be present. */
function readBySystem(entry: Entry, range: ValueRange): Formula {
  const formula = entry.formula(["system"]);
  return typeof formula === "number" ? entry.number(range) : formula;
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
