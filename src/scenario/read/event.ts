import { gather } from "../error.js";
import type { Formula } from "../expression/formula.js";
import { LIMITS } from "../limits.js";
import type { Batch, Observation } from "../model/model.js";
import type { EventSystem } from "../model/system.js";
import { COUNT, NON_NEGATIVE, POSITIVE, PROBABILITY, type Range, wholeFrom } from "../range.js";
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
import { NOT_ALWAYS_ZERO, readDistribution, readTiming, WHOLE_FROM_ONE } from "./distribution.js";
import type { Entry, Fields } from "./entry.js";
import { readEventArrivals } from "./event-arrivals.js";
import { checkEventSystem } from "./event-checks.js";
import { readClasses } from "./slotted-arrivals.js";
import { DISCIPLINE_SYNONYMS, readActivation, readBatchRule, readCapacity } from "./station.js";
import { arrivalsAndColumns } from "./trace-names.js";

export function readEvent(fields: Fields<typeof SCENARIOS.event>, customDiscipline: boolean): EventSystem {
  const { arrivals, columns } = arrivalsAndColumns(fields, readEventArrivals);
  const parts = gather({
    arrivals,
    group: () => fields.arrivals.child("batch").optional((size) => readDistribution(size, WHOLE_FROM_ONE)),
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
    join: () => fields.join.optional((join) => readBySystem(join, PROBABILITY)),
    workLimit: () => fields.workLimit.optional((limit) => limit.number(POSITIVE)),
    retry: () => fields.retry.optional(readRetry),
    patience: () => fields.patience.optional(readDistribution),
  });
  return customDiscipline ? { ...queue, discipline: "custom" } : queue;
}

function readRetry(entry: Entry): EventSystem["queue"]["retry"] {
  const { probability, after } = entry.fields(RETRY);
  const retry = gather({ probability: () => probability.number(PROBABILITY), after: () => readDistribution(after) });
  if (retry.probability === 1) after.blame(() => NOT_ALWAYS_ZERO(retry.after));
  return retry;
}

function readServer(entry: Entry, columns: readonly string[]): EventSystem["server"] {
  const { count, time, speed, clock, collisions, batch, activation } = entry.fields(EVENT_SERVER, {
    "model: slotted": SLOTTED_SERVER,
  });
  return gather({
    count: () => (count.unlimited ? Infinity : count.number(COUNT)),
    time: () => readTiming(time, [batch.present ? "n" : "customer", ...columns]),
    speed: () => readBySystem(speed, POSITIVE),
    clock: () => clock.optional(() => clock.number(POSITIVE)),
    collisions: () => collisions.flag(),
    batch: () => batch.optional(readBatch),
    activation: () => activation.optional(() => readActivation(activation, NON_NEGATIVE)),
  });
}

/** `range` binds a constant; a formula is checked once it is known how many can be present. */
function readBySystem(entry: Entry, range: Range): Formula {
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
    ? { time: time.number(NON_NEGATIVE) }
    : { customer: customer.number(wholeFrom(0, LIMITS.customers)) };
}
