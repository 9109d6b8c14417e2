import { addUp } from "../add-up.js";
import { gather, mapAll } from "../error.js";
import { LIMITS } from "../limits.js";
import { slottedRate } from "../model/arrival-rate.js";
import { combinedTransitions } from "../model/chains.js";
import type { SessionType, SlottedArrivals } from "../model/model.js";
import { COUNT, checkSumIsOne, integersFrom, NON_NEGATIVE, PROBABILITY, summingToOne } from "../range.js";
import { CLASS_COUNT, JOINT, SESSION_TYPE, SLOTTED_ARRIVALS } from "../schema/arrivals.js";
import { toDigits } from "../to-digits.js";
import { hasOwnArrivals } from "./classes.js";
import { INTEGER_VALUED, NOT_ALWAYS_ZERO, POSITIVE_INTEGER, readDistribution } from "./distribution.js";
import { type Entry, selectedBy } from "./entry.js";
import { checkLength, readSquare, readTransitions, recurrentStates } from "./matrix.js";
import { checkLabels } from "./names.js";
import { readTrace } from "./trace.js";

export const NO_ARRIVALS = "no customers arrive in the long run, so there is nothing to measure";

type Process = keyof typeof SLOTTED_ARRIVALS;

const OTHERS = selectedBy("process", SLOTTED_ARRIVALS);

const PROCESSES: Readonly<Record<Process, (entry: Entry, serviceTimes?: readonly Entry[]) => SlottedArrivals>> = {
  independent: readIndependent,
  modulated: readModulated,
  "on-off": readOnOff,
  dbmap: readDbmap,
  renewal: readRenewal,
  sessions: readSessions,
  trace: (entry, serviceTimes) => readTrace(entry, OTHERS, serviceTimes),
};

export function readSlottedArrivals(entry: Entry, serviceTimes?: readonly Entry[]): SlottedArrivals {
  const process = entry.child("process").orElse("independent");
  if (String(process.value).toLowerCase() === "poisson") {
    process.fail(
      "poisson is a process of model: event",
      "In slots, write arrivals: { count: { dist: poisson, mean: 0.7 } }.",
    );
  }
  const arrivals = PROCESSES[process.choice(Object.keys(PROCESSES) as Process[])](entry, serviceTimes);
  if (arrivals.process === "trace") return arrivals;
  const rate = slottedRate(arrivals);
  checkSomeoneArrives(entry, rate);
  if (rate > LIMITS.customers) {
    entry.fail(
      `${rate} customers arrive per slot, and at most ${LIMITS.customers} can be present`,
      "Use shorter slots.",
    );
  }
  return arrivals;
}

export function checkSomeoneArrives(entry: Entry, rate: number): void {
  if (!(rate > 0)) entry.fail(NO_ARRIVALS, "Make the arrival rate positive.");
}

function readIndependent(entry: Entry): SlottedArrivals {
  const { count, classes, joint } = entry.fields(SLOTTED_ARRIVALS.independent, OTHERS);
  if (Array.isArray(classes.value)) {
    if (!joint.present)
      classes.fail("a list of names needs arrivals.joint", "Or give shares: { high: 0.2, low: 0.8 }.");
    count.forbid("joint already gives the counts");
    return readJoint(joint, classes.value.length);
  }
  joint.forbid("needs the classes as a list of names", "Write, for example, classes: [high, low].");
  if (!hasOwnArrivals(classes)) return { process: "independent", count: readDistribution(count, INTEGER_VALUED) };
  count.forbid("each class already has its own count");
  const counts = mapAll(classes.keys(), (name) =>
    readDistribution(classes.child(name).fields(CLASS_COUNT).count, INTEGER_VALUED),
  );
  return { process: "per-class", counts };
}

function readJoint(entry: Entry, classCount: number): SlottedArrivals {
  const fields = entry.fields(JOINT);
  const { values, probabilities } = gather({
    values: () =>
      fields.values.list((row) => {
        const counts = row.numbers(integersFrom(0, LIMITS.customers));
        checkLength(row, counts, classCount, "classes");
        return counts;
      }),
    probabilities: () => fields.probabilities.numbers(PROBABILITY),
  });
  checkLength(fields.probabilities, probabilities, values.length, "rows of values");
  return {
    process: "joint",
    values,
    probabilities: fields.probabilities.locateFaults(() => summingToOne(probabilities)),
  };
}

function readModulated(entry: Entry): SlottedArrivals {
  const fields = entry.fields(SLOTTED_ARRIVALS.modulated, OTHERS);
  const { transitions, counts } = gather({
    transitions: () => readTransitions(fields.transitions),
    counts: () => fields.counts.list((count) => readDistribution(count, INTEGER_VALUED)),
  });
  checkLength(fields.counts, counts, transitions.length, "states");
  recurrentStates(fields.transitions, transitions);
  return { process: "modulated", transitions, counts };
}

function readOnOff(entry: Entry): SlottedArrivals {
  const fields = entry.fields(SLOTTED_ARRIVALS["on-off"], OTHERS);
  const { sources, burst, rate } = gather({
    sources: () => fields.sources.number(COUNT),
    burst: () => fields.burst.as("time").number({ ...NON_NEGATIVE, min: 1 }),
    rate: () => fields.rate.as("rate").number(NON_NEGATIVE),
  });
  const most = (sources * burst) / (burst + 1);
  if (rate > most * (1 + 1e-15)) {
    fields.rate.fail(
      `can be at most ${toDigits(most, 6)}, since a source stays off for at least one slot`,
      "Lower it, or raise sources or burst.",
    );
  }
  return { process: "on-off", sources, burst, rate: Math.min(rate, most) };
}

function readDbmap(entry: Entry): SlottedArrivals {
  const field = entry.fields(SLOTTED_ARRIVALS.dbmap, OTHERS).matrices;
  const given = field.list((matrix) => readSquare(matrix, (cell) => cell.number(PROBABILITY)));
  field.list((matrix, count) => checkLength(matrix, given[count], given[0].length, "states"));
  const transitions = combinedTransitions(given);
  const sums = transitions.map(addUp);
  for (const [state, sum] of sums.entries()) {
    try {
      checkSumIsOne(sum);
    } catch {
      field.fail(
        `over all matrices, row ${state} sums to ${toDigits(sum, 11)}, not 1`,
        "D0 + D1 + ... must be a transition matrix.",
      );
    }
  }
  recurrentStates(field, transitions);
  return {
    process: "dbmap",
    matrices: given.map((matrix) => matrix.map((row, state) => row.map((p) => p / sums[state]))),
  };
}

function readRenewal(entry: Entry): SlottedArrivals {
  const { interarrival } = entry.fields(SLOTTED_ARRIVALS.renewal, OTHERS);
  return {
    process: "renewal",
    interarrival: readDistribution(interarrival.as("time"), INTEGER_VALUED, NOT_ALWAYS_ZERO),
  };
}

function readSessions(entry: Entry): SlottedArrivals {
  const field = entry.fields(SLOTTED_ARRIVALS.sessions, OTHERS).types;
  const types = field.list(readSessionType);
  checkLabels(
    field,
    types.flatMap(({ name }) => name ?? []),
  );
  return { process: "sessions", types };
}

function readSessionType(entry: Entry): SessionType {
  const { name, starts, length, bandwidth } = entry.fields(SESSION_TYPE);
  return gather({
    name: () => name.optional(() => name.text()),
    starts: () => readDistribution(starts, INTEGER_VALUED),
    length: () => readDistribution(length.as("time"), POSITIVE_INTEGER),
    bandwidth: () => readDistribution(bandwidth, POSITIVE_INTEGER),
  });
}
