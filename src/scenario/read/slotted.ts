import { gather } from "../error.js";
import type { Activation, Availability, Batch, Timing } from "../model/model.js";
import type { SlottedSystem } from "../model/system.js";
import { usesColumns } from "../model/varying.js";
import { COUNT, integersFrom, PROBABILITY } from "../range.js";
import type { SCENARIOS } from "../schema/scenario.js";
import {
  ACTIVATION,
  EVENT_QUEUE,
  EVENT_SERVER,
  MARKOV_AVAILABILITY,
  SLOTTED_BATCH,
  SLOTTED_DISCIPLINES,
  SLOTTED_QUEUE,
  SLOTTED_SERVER,
} from "../schema/station.js";
import { isMapping } from "../text/plain.js";
import { classesOf, readClasses } from "./classes.js";
import { checkedAt, INTEGER_VALUED, POSITIVE_INTEGER, readTiming } from "./distribution.js";
import type { Entry, Fields } from "./entry.js";
import { checkLength, readTransitions, recurrentStates } from "./matrix.js";
import { readSlottedArrivals } from "./slotted-arrivals.js";
import {
  checkCanStart,
  checkClassesForDiscipline,
  readActivation,
  readBatchRule,
  readCapacity,
  readDiscipline,
  readServiceTime,
  samplePoints,
  sizesToCheck,
  startProbabilityAt,
} from "./station.js";
import { arrivalsAndColumns } from "./trace-columns.js";

const SLOTS = integersFrom(0);

export function readSlotted(fields: Fields<typeof SCENARIOS.slotted>, customDiscipline: boolean): SlottedSystem {
  const { arrivals, columns } = arrivalsAndColumns(fields.arrivals, [fields.server], readSlottedArrivals);
  const system = gather({
    arrivals,
    classes: () => readClasses(fields.arrivals),
    queue: () => readQueue(fields.queue.orElse({}), customDiscipline),
    server: () => readServer(fields.server, fields.arrivals, columns(fields.server)),
  });
  const { queue, server, classes } = system;
  gather({
    classes: () => checkClassesForDiscipline(fields.queue, queue.discipline, classes),
    start: () =>
      queue.capacity === 0
        ? checkZeroCapacity(fields.queue, server)
        : checkCanStart(fields.server, server, queue.capacity),
    time: () => {
      if (!server.batch || server.time.dist !== "varying" || usesColumns(server.time)) return;
      const time = fields.server.child("time");
      for (const n of sizesToCheck(server.batch, queue.capacity)) checkedAt(time, server.time, { n }, POSITIVE_INTEGER);
    },
  });
  return { kind: "slotted", ...system };
}

/**
 * In slots, capacity 0 loses every customer. That is a valid model, but the user probably meant an Erlang loss system.
 */
function checkZeroCapacity(queue: Entry, { batch, activation }: SlottedSystem["server"]): void {
  const capacity = queue.child("capacity");
  const cause = "0 loses every customer: in slots, each needs a place until the end of its arrival slot";
  const remedy = "Give at least 1, or use model: event for a loss system.";
  if (batch || activation) capacity.fail(`${cause}, so service would never start`, remedy);
  capacity.warn(`${cause}. ${remedy}`);
}

function readQueue(entry: Entry, customDiscipline: boolean): SlottedSystem["queue"] {
  const fields = entry.fields(SLOTTED_QUEUE, { "model: event": EVENT_QUEUE });
  const { reservations: _, ...queue } = gather({
    discipline: () => readDiscipline(fields.discipline, SLOTTED_DISCIPLINES),
    reservations: () => fields.reservations.optional((count) => count.number(COUNT)),
    capacity: () => readCapacity(fields.capacity),
  });
  if (customDiscipline) return { ...queue, discipline: "custom" };
  if (queue.discipline === "reservation")
    return { ...queue, reservations: fields.reservations.orElse(1).number(COUNT) };
  return queue;
}

function readServer(entry: Entry, arrivals: Entry, columns: readonly string[]): SlottedSystem["server"] {
  const { count, time, batch, activation, availability } = entry.fields(SLOTTED_SERVER, {
    "model: event": EVENT_SERVER,
  });
  return gather({
    count: () =>
      count.isUnlimitedCount() ? count.fail("unlimited needs model: event", "Give a number.") : count.number(COUNT),
    time: () =>
      readServiceTime(time, batch, classesOf(arrivals), (own) =>
        readTime(own, batch.present ? ["n", ...columns] : columns),
      ),
    batch: () => batch.optional(readBatch),
    activation: () => activation.optional(readSlottedActivation),
    availability: () => availability.optional(readAvailability),
  });
}

function readSlottedActivation(entry: Entry): Activation {
  const work = entry.child("work");
  if (work.present)
    work.fail(
      "needs model: event, since in slots a service time is drawn only as the service starts",
      "With a constant service time, set n to the work divided by that time.",
    );
  return readActivation(entry, entry.fields(ACTIVATION), SLOTS, INTEGER_VALUED);
}

function readTime(entry: Entry, variables: readonly string[]): Timing {
  const time = readTiming(entry, variables);
  return time.dist === "varying" ? time : checkedAt(entry, time, {}, POSITIVE_INTEGER);
}

function readBatch(entry: Entry): Batch {
  const fields = entry.fields(SLOTTED_BATCH);
  const { rule, startProbability } = gather({
    rule: () => readBatchRule(fields, 0, SLOTS),
    startProbability: () => fields.startProbability.formula(["n"]),
  });
  if (typeof startProbability === "number")
    return { ...rule, startProbability: fields.startProbability.number(PROBABILITY) };
  for (const waiting of samplePoints(rule.threshold - 1)) {
    const probability = startProbabilityAt(startProbability, waiting);
    if (probability >= 0 && probability <= 1) continue;
    fields.startProbability.fail(
      `must lie from 0 to 1, but is ${probability} (at n = ${waiting})`,
      "Bound it with min or max.",
    );
  }
  return { ...rule, startProbability };
}

function readAvailability(entry: Entry): Availability {
  const availability = isMapping(entry.value)
    ? readMarkovAvailability(entry)
    : { transitions: [[1]], up: [entry.number(PROBABILITY)] };
  if (recurrentStates(entry, availability.transitions).some((state) => availability.up[state] > 0)) return availability;
  return entry.fail(
    "the server never works in the long run, so nobody would be served",
    "Give a positive probability of working, in a state that the chain keeps returning to.",
  );
}

function readMarkovAvailability(entry: Entry): Availability {
  const { transitions, up } = entry.fields(MARKOV_AVAILABILITY);
  const availability = gather({ transitions: () => readTransitions(transitions), up: () => up.numbers(PROBABILITY) });
  checkLength(up, availability.up, availability.transitions.length, "states");
  return availability;
}
