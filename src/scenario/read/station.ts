/** What the queues and servers of the slotted and the event model have in common. */
import { gather, quote } from "../error.js";
import { denoise, evaluate, type Formula } from "../expression/formula.js";
import type { Activation, Batch, ByClass, Classes } from "../model/model.js";
import { COUNT, integersFrom, type ValueRange } from "../range.js";
import { type ACTIVATION, type EVENT_BATCH, EVENT_DISCIPLINES } from "../schema/station.js";
import { plainSpelling } from "../suggest.js";
import { isClassMap, type KnownClasses, readByClass } from "./classes.js";
import { type DistributionCheck, readDistribution } from "./distribution.js";
import type { Entry, Fields } from "./entry.js";

const DISCIPLINE_SYNONYMS: Readonly<Record<string, string>> = {
  fcfs: "fifo",
  lcfs: "lifo",
  siro: "random",
  ps: "sharing",
  processorsharing: "sharing",
  rr: "round-robin",
  sjf: "shortest",
  spt: "shortest",
};

/** Disciplines of the literature that take two keys here. */
const TWO_KEYS: readonly (readonly [RegExp, string])[] = [
  [/^(srpt|srtf)$/, "shortest, with queue.preempt: resume"],
  [/^(l[ic]f[os]pr|preemptivel[ic]f[os])$/, "lifo, with queue.preempt: resume"],
  [/^preempt/, "priority, with queue.preempt: resume, restart or resample"],
  [/^(dps|weighted)/, "sharing, with queue.weights"],
];

/** One of `choices`, the disciplines of the model. */
export function readDiscipline<Choice extends string>(entry: Entry, choices: readonly Choice[]): Choice {
  const word = plainSpelling(entry.text());
  const named = EVENT_DISCIPLINES.find((name) => plainSpelling(name) === word || name === DISCIPLINE_SYNONYMS[word]);
  const keys = TWO_KEYS.find(([words]) => words.test(word))?.[1];
  const inSlots = !choices.includes("sharing" as Choice);
  if (keys)
    entry.fail(`${quote(entry.text())} is not a discipline`, `Write ${keys}${inSlots ? ", in model: event" : ""}.`);
  if (named && !choices.includes(named as Choice))
    entry.fail(`${named} needs model: event`, `In slots, choose from: ${choices.join(", ")}.`);
  return entry.choice(choices, DISCIPLINE_SYNONYMS);
}

export function readCapacity(entry: Entry): number | undefined {
  return entry.present && !entry.isUnlimitedCount() ? entry.number(integersFrom(0)) : undefined;
}

/** `server.time`, which may be a map by class. `read` reads one value of it. */
export function readServiceTime<Time>(
  time: Entry,
  batch: Entry,
  classes: KnownClasses,
  read: (entry: Entry) => Time,
): Time | ByClass<Time> {
  if (batch.present && isClassMap(time, classes)) {
    time.fail("cannot differ by class for a batch server, since a batch mixes the classes", "Give one time for all.");
  }
  return readByClass(time.as("time"), classes, read);
}

export function readBatchRule(
  fields: Fields<typeof EVENT_BATCH>,
  leastThreshold: number,
  time: ValueRange,
): Omit<Batch, "startProbability"> {
  const rule = gather({
    max: () => fields.max.number(COUNT),
    timeout: () => fields.timeout.as("time").limit((timeout) => timeout.number(time)),
  });
  // The default repeats the expression, not its value, so that it goes on following the parameters.
  const threshold = fields.threshold
    .orElse(fields.timeout.present ? fields.max.value : 1)
    .number(integersFrom(leastThreshold));
  if (threshold > rule.max) {
    fields.threshold.fail(`is ${threshold}, but a batch holds at most ${rule.max}`, "Lower it, or raise max.");
  }
  return { ...rule, threshold };
}

/** `work` is the key of the D-policy, in a model that has one. */
export function readActivation(
  entry: Entry,
  { n, t, work, setup, shutdown }: Fields<typeof ACTIVATION> & { readonly work?: Entry },
  time: ValueRange,
  ...checks: DistributionCheck[]
): Activation {
  const thresholds = work ? "n, t or work" : "n or t";
  if (!n.present && !t.present && !work?.present) {
    if (!setup.present && !shutdown.present)
      entry.fail(`needs ${thresholds}`, `Give ${work ? "at least one" : "either or both"}, or remove activation.`);
    n.orElse(1);
  }
  const activation = gather({
    n: () => n.limit(() => n.number(integersFrom(1))),
    t: () => t.limit(() => t.as("time").number(time)),
    work: () => work?.limit(() => work.as("time").number(time)),
    setup: () => setup.optional(() => readDistribution(setup.as("time"), ...checks)),
    shutdown: () => shutdown.optional(() => readDistribution(shutdown.as("time"), ...checks)),
  });
  if ((activation.n ?? activation.t ?? activation.work) !== undefined) return activation;
  return entry.fail(
    `has no finite ${thresholds}, so the server would never switch on`,
    "Give a number for one of them.",
  );
}

export function startProbabilityAt(formula: Formula, waiting: number): number {
  return denoise(evaluate(formula, () => waiting));
}

/** Integers from 0 to `last`: all up to 2048 and then steps of 5%, so that a check at each of them stays quick. */
export function samplePoints(last: number): number[] {
  const points: number[] = [];
  for (let point = 0; point < last; point = point < 2048 ? point + 1 : Math.ceil(point * 1.05)) points.push(point);
  return last >= 0 ? [...points, last] : [];
}

/** A sample of the sizes that a batch can have. It always includes `max`, from which the load is computed. */
export function sizesToCheck({ max, threshold, timeout, startProbability }: Batch, capacity = Infinity): number[] {
  const canStart = (size: number): boolean =>
    size >= threshold || (timeout !== undefined && size >= 1) || startProbabilityAt(startProbability, size) > 0;
  return [...samplePoints(Math.min(max - 1, Math.max(capacity, 1))).filter(canStart), max];
}

/** Refuses a server that waits for more customers than the queue can hold. */
export function checkCanStart(
  server: Entry,
  rules: { batch?: Batch; activation?: Activation },
  capacity = Infinity,
): void {
  const { batch, activation } = rules;
  // A customer who starts at once needs no place.
  const most = Math.max(capacity, 1);
  const refuse = (needed: number, field: string[], timer: string): never =>
    server.fail(
      `is ${needed}, but only ${capacity} can wait, so service would never start`,
      `Lower it, raise queue.capacity, or set ${timer}.`,
      field,
    );
  if (
    batch &&
    batch.threshold > most &&
    batch.timeout === undefined &&
    !(startProbabilityAt(batch.startProbability, most) > 0)
  ) {
    refuse(batch.threshold, ["batch", "threshold"], "a timeout");
  }
  if (activation?.n !== undefined && activation.n > most && (activation.t ?? activation.work) === undefined) {
    refuse(activation.n, ["activation", "n"], "t");
  }
}

export function checkClassesForDiscipline(queue: Entry, discipline: string, classes?: Classes): void {
  const remedy = "Give arrivals.classes, such as { high: 0.2, low: 0.8 }.";
  const count = classes?.names.length ?? 0;
  if (discipline === "priority" && count === 0) queue.fail("priority needs classes", remedy, ["discipline"]);
  if (discipline === "reservation" && count !== 2) {
    queue.fail(`reservation needs exactly two classes, but there are ${count}`, remedy, ["discipline"]);
  }
}
