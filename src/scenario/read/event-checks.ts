/** The rules of the event model that span several keys. */

import { distribution } from "../../distributions/index.js";
import { gather, mapAll } from "../error.js";
import { denoise, evaluate, type Formula } from "../expression/formula.js";
import { LIMITS } from "../limits.js";
import { neededToSwitchOn } from "../model/activation.js";
import { allValues, classCount, ofClass, sourceCount, streamOf, streamsOf } from "../model/classes.js";
import type { Batch, Timing } from "../model/model.js";
import type { EventSystem } from "../model/system.js";
import { usesColumns } from "../model/varying.js";
import { entryOfClass } from "./classes.js";
import { checkedAt } from "./distribution.js";
import type { Entry } from "./entry.js";
import { checker } from "./schedule/changing.js";
import { checkCanStart, checkClassesForDiscipline, samplePoints, sizesToCheck } from "./station.js";

type Sections = Record<"arrivals" | "queue" | "server", Entry>;

const NO_WORK_BEFORE_START = "has no meaning for a batch server, whose service time is unknown until a batch starts";

export function checkEventSystem(sections: Sections, system: EventSystem): void {
  const { queue, server, classes } = system;
  gather({
    classes: () => checkClassesForDiscipline(sections.queue, queue.discipline, classes),
    sharing: () => checkSharing(sections, system),
    combinations: () => checkCombinations(sections, system),
    work: () => server.batch && sections.queue.child("workLimit").limit((limit) => limit.forbid(NO_WORK_BEFORE_START)),
    start: () => checkCanStart(sections.server, server, queue.capacity),
    sources: () => checkEnoughSources(sections.server, system),
    workThreshold: () => checkWorkThreshold(sections.server, system),
    timings: () => checkTimings(sections, system),
    formulas: () => checkFormulas(sections, system),
  });
}

function checkSharing({ queue, server }: Sections, system: EventSystem): void {
  if (system.queue.discipline !== "sharing") return;
  if (system.server.collisions)
    server.fail("cannot be used with processor sharing, where services always overlap", "Remove it.", ["collisions"]);
  const cause = "has no meaning under processor sharing, where nobody waits";
  const waiting = [queue.child("patience"), server.child("batch"), server.child("activation"), server.child("clock")];
  mapAll(waiting, (entry) => entry.limit(() => entry.forbid(cause)));
}

function checkCombinations(sections: Sections, { queue, server }: EventSystem): void {
  const { discipline, preempt } = queue;
  const isShared = discipline === "sharing";
  const hasSpeeds = Array.isArray(sections.server.child("speed").value);
  const hasWeights = isShared && sections.queue.child("weights").present;
  const interrupts = preempt ? "queue.preempt" : discipline === "round-robin" && discipline;
  const needsOwnWork = discipline === "shortest" ? discipline : interrupts;
  const breaksService = server.failures ? "server.failures" : interrupts;
  // biome-ignore format: a table, one refusal a row
  const refusals: [section: Entry, key: string, clash: string | false | undefined, why: string][] = [
    [sections.server, "batch", server.batch && needsOwnWork, "the members of a batch have no service of their own"],
    [sections.server, "clock", server.clock !== undefined && preempt && "queue.preempt", "an arrival that pre-empts starts at once"],
    [sections.server, "collisions", server.collisions && breaksService, "a service that can collide is never interrupted"],
    [sections.server, "failures", server.failures && isShared && "sharing", "no customer has a server of its own"],
    [sections.server, "failures", server.failures && server.count === Infinity && "unlimited servers", "unlimited numbers would fail"],
    [sections.server, "speed", hasSpeeds && isShared && "sharing", "it is a list, and no customer has a server of its own"],
    [sections.queue, "weights", hasWeights && server.count > 1 && "several servers", "the weights split one server"],
  ];
  mapAll(refusals, ([section, key, clash, why]) => {
    if (clash) section.fail(`cannot be used with ${clash}, since ${why}`, "Remove one of the two.", [key]);
  });
}

function checkEnoughSources(entry: Entry, system: EventSystem): void {
  const { batch, activation } = system.server;
  const sources = sourceCount(system);
  const cause = `is more than the ${sources} sources can supply, so service would never start`;
  if (batch && batch.timeout === undefined && batch.threshold > sources) {
    entry.fail(cause, "Lower it, or set a timeout.", ["batch", "threshold"]);
  }
  if ((activation?.t ?? activation?.work) === undefined && (activation?.n ?? 1) > sources) {
    entry.fail(cause, "Lower it, or set t.", ["activation", "n"]);
  }
}

/** Refuses a D-policy under which the arrivals can stop before enough work waits. */
function checkWorkThreshold(entry: Entry, system: EventSystem): void {
  const { queue, server } = system;
  const { n, t, work } = server.activation ?? {};
  if (work === undefined) return;
  const refuse = (cause: string, remedy: string): never => entry.fail(cause, remedy, ["activation", "work"]);
  if (server.batch) refuse(NO_WORK_BEFORE_START, "Use n or t.");
  const [needed, room] = [neededToSwitchOn(system), Math.min(queue.capacity ?? Infinity, sourceCount(system))];
  const never = "and then service would never start";
  if (needed > Math.max(room, 1))
    refuse(
      `may be more than the work of the ${room} who can wait, ${never}`,
      `Set t as well, or an n of at most ${Math.max(room, 1)}.`,
    );
  if ((n ?? t ?? queue.patience) === undefined && work > (queue.workLimit ?? Infinity))
    refuse(
      `is above queue.workLimit, which may refuse all arrivals before it is reached, ${never}`,
      "Lower it, or set t.",
    );
}

function checkTimings(sections: Sections, system: EventSystem): void {
  const { queue, server, observe, classes } = system;
  const check = (entry: Entry, timing: Timing, batch?: Batch): void => {
    if (timing.dist !== "varying" || usesColumns(timing)) return;
    if (batch) {
      for (const n of sizesToCheck(batch, queue.capacity)) checkedAt(entry, timing, { n });
    } else {
      for (const customer of samplePoints(observe?.customer ?? 100)) checkedAt(entry, timing, { customer });
    }
  };
  gather({
    gaps: () =>
      mapAll(streamsOf(system), ({ arrivals }, index) => {
        if (arrivals.process !== "renewal") return;
        check(streamEntry(sections, system, index).child("interarrival"), arrivals.interarrival);
      }),
    times: () =>
      checker(
        sections.server,
        server.time,
        server.scheduled?.time,
      )((times) =>
        mapAll(allValues<Timing>(times), (time, index) =>
          check(entryOfClass(sections.server.child("time"), classes?.names[index]), time, server.batch),
        ),
      ),
  });
}

/** The section that gives the arrivals of a class. */
export function streamEntry(
  sections: Pick<Sections, "arrivals">,
  { arrivals, classes }: Pick<EventSystem, "arrivals" | "classes">,
  classIndex: number,
): Entry {
  if (arrivals.process !== "per-class" || !classes) return sections.arrivals;
  const own = sections.arrivals.child("classes").child(classes.names[classIndex]);
  // A class that only a network's `becomes` makes has no section.
  return own.present ? own : sections.arrivals;
}

/** Formulas in `system` are checked up to this number of customers. */
const LARGEST_STATE_CHECKED = 2000;

/** Checks the state-dependent rate, joining probability and speed at each number in the system that can be reached. */
function checkFormulas(sections: Sections, system: EventSystem): void {
  const { queue, server, classes } = system;
  const streams = streamsOf(system);
  const rates = streams.map(({ arrivals }) => (arrivals.process === "poisson" ? arrivals.rate : 1));
  const inflows = Array.from({ length: classCount(system) }, (_, index) => {
    const own = streamOf(system, index)?.arrivals;
    const poisson = classes?.shares?.[index] === 0 ? { rate: 0 } : own?.process === "poisson" ? own : { rate: 1 };
    return {
      rate: checked(
        streamEntry(sections, system, index).child("rate"),
        poisson.rate,
        "scheduled" in poisson ? poisson.scheduled?.rate : undefined,
      ),
      join: checked(
        entryOfClass(sections.queue.child("join"), classes?.names[index]),
        ofClass(queue.join ?? 1, index),
        queue.scheduled?.join?.map((join) => ofClass(join, index)),
        1,
      ),
    };
  });
  const speed = checked(sections.server.child("speed"), server.speed, server.scheduled?.speed);
  const nobodyEnters = (present: number): boolean =>
    inflows.map(({ rate, join }) => Math.min(join(present), rate(present))).every((least) => least === 0);
  // A schedule in which nobody arrives has a check of its own.
  const isClosed = sections.arrivals.reading.grid && inflows.every(({ rate }) => rate(0) === 0);
  if (nobodyEnters(0) && !isClosed)
    sections.queue.fail("is 0 in an empty system, so nobody is ever served", "Raise it.", ["join"]);
  if ([...rates, ...allValues(queue.join ?? 1), server.speed].every((formula) => typeof formula === "number")) return;
  const overshoot = Math.max(0, ...streams.map(({ group }) => (group ? distribution(group).max - 1 : 0)));
  let most = mostPresent(system);
  let works = false;
  for (let present = 0; present <= Math.min(most, LARGEST_STATE_CHECKED); present++) {
    if (present > 0 && speed(present) > 0) works = true;
    if (nobodyEnters(present) && !queue.retry) most = Math.min(most, present + overshoot);
    if (inflows.every(({ join }) => join(present) === 0)) most = present;
  }
  if (!works && speed(most) === 0)
    sections.server.fail("is always 0, so nobody is ever served", "Raise it.", ["speed"]);
}

/** `formula` as a function of `system` that refuses values out of range. With a `series`, it gives the largest. */
function checked(
  entry: Entry,
  formula: Formula,
  series?: readonly Formula[],
  max = Infinity,
): (present: number) => number {
  // Numbers were checked as they were read, and the standing one is 0 only if all are.
  const checkAll = checker(entry, formula, typeof formula === "number" ? undefined : series);
  const valueAt = (own: Formula, present: number): number => {
    const value = denoise(evaluate(own, () => present));
    // Infinity near the empty state is a division by 0. Far from it, it is a harmless overflow, as of 2^system.
    if (value >= 0 && value <= max && (value < Infinity || present > 100)) return value;
    const range = max === 1 ? "lie from 0 to 1" : "be finite and at least 0";
    return entry.fail(`must ${range}, but is ${value} (at system = ${present})`, "Bound it with min or max.");
  };
  return (present) => Math.max(...checkAll((own) => valueAt(own, present)));
}

function mostPresent(system: EventSystem): number {
  const { queue, server } = system;
  const capacity = (queue.capacity ?? Infinity) + server.count * (server.batch?.max ?? 1);
  return Math.min(capacity, sourceCount(system), LIMITS.customers);
}
