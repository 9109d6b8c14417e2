/** The rules of the event model that span several keys. */

import { distribution } from "../../distributions/index.js";
import { gather, mapAll } from "../error.js";
import { denoise, evaluate, type Formula } from "../expression/formula.js";
import { LIMITS } from "../limits.js";
import { common } from "../model/classes.js";
import type { Timing } from "../model/model.js";
import type { EventSystem } from "../model/system.js";
import { usesColumns } from "../model/varying.js";
import type { SCENARIOS } from "../schema/scenario.js";
import { checkedAt } from "./distribution.js";
import type { Entry, Fields } from "./entry.js";
import { checkCanStart, checkClassesForDiscipline, samplePoints, sizesToCheck } from "./station.js";

type Sections = Fields<typeof SCENARIOS.event>;

const NO_WORK_BEFORE_START = "has no meaning for a batch server, whose service time is unknown until a batch starts";

export function checkEventSystem(sections: Sections, system: EventSystem): void {
  const { queue, server, classes } = system;
  gather({
    classes: () => checkClassesForDiscipline(sections.queue, queue.discipline, classes),
    sharing: () => checkSharing(sections, system),
    work: () => server.batch && sections.queue.child("workLimit").limit((limit) => limit.forbid(NO_WORK_BEFORE_START)),
    start: () => checkCanStart(sections.server, server, queue.capacity),
    sources: () => checkEnoughSources(sections.server, system),
    timings: () => checkTimings(sections, system),
    formulas: () => checkFormulas(sections, system),
  });
}

function checkSharing({ queue, server }: Sections, system: EventSystem): void {
  if (system.queue.discipline !== "sharing") return;
  if (system.server.count !== 1) {
    server.fail(
      "processor sharing needs exactly one server",
      "For c shared servers, set server.speed: min(system, c).",
      ["count"],
    );
  }
  if (system.server.collisions)
    server.fail("cannot be used with processor sharing, where services always overlap", "Remove it.", ["collisions"]);
  const cause = "has no meaning under processor sharing, where nobody waits";
  if (system.queue.capacity !== undefined) {
    queue.fail(cause, "To admit at most K customers, set queue.join: max(0, min(1, K - system)).", ["capacity"]);
  }
  const waiting = [queue.child("patience"), server.child("batch"), server.child("activation"), server.child("clock")];
  mapAll(waiting, (entry) => entry.limit(() => entry.forbid(cause)));
}

function checkEnoughSources(entry: Entry, { arrivals, server: { batch, activation } }: EventSystem): void {
  if (arrivals.process !== "finite") return;
  const cause = `is more than the ${arrivals.sources} sources can supply, so service would never start`;
  if (batch && batch.timeout === undefined && batch.threshold > arrivals.sources) {
    entry.fail(cause, "Lower it, or set a timeout.", ["batch", "threshold"]);
  }
  if (activation?.t === undefined && (activation?.n ?? 1) > arrivals.sources) {
    entry.fail(cause, "Lower it, or set t.", ["activation", "n"]);
  }
}

function checkTimings(sections: Sections, { arrivals, queue, server, observe }: EventSystem): void {
  const check = (entry: Entry, timing: Timing): void => {
    if (timing.dist !== "varying" || usesColumns(timing)) return;
    if (server.batch && timing === server.time) {
      for (const n of sizesToCheck(server.batch, queue.capacity)) checkedAt(entry, timing, { n });
    } else {
      for (const customer of samplePoints(observe?.customer ?? 100)) checkedAt(entry, timing, { customer });
    }
  };
  gather({
    gap: () => arrivals.process === "renewal" && check(sections.arrivals.child("interarrival"), arrivals.interarrival),
    time: () => check(sections.server.child("time"), common(server.time)),
  });
}

/** Formulas in `system` are checked up to this number of customers. */
const LARGEST_STATE_CHECKED = 2000;

/** Checks the state-dependent rate, joining probability and speed at each number in the system that can be reached. */
function checkFormulas(sections: Sections, system: EventSystem): void {
  const { arrivals, queue, server, group } = system;
  const formulas = [arrivals.process === "poisson" ? arrivals.rate : 1, queue.join ?? 1, server.speed];
  const rate = checked(sections.arrivals.child("rate"), common(formulas[0]));
  const join = checked(sections.queue.child("join"), common(formulas[1]), 1);
  const speed = checked(sections.server.child("speed"), common(formulas[2]));
  if (join(0) === 0) sections.queue.fail("is 0 in an empty system, so nobody is ever served", "Raise it.", ["join"]);
  if (formulas.every((formula) => typeof formula === "number")) return;
  const overshoot = group ? distribution(group).max - 1 : 0;
  let most = mostPresent(system);
  let works = false;
  for (let present = 0; present <= Math.min(most, LARGEST_STATE_CHECKED); present++) {
    if (present > 0 && speed(present) > 0) works = true;
    if (rate(present) === 0 && !queue.retry) most = Math.min(most, present + overshoot);
    if (join(present) === 0) most = present;
  }
  if (!works && speed(most) === 0)
    sections.server.fail("is always 0, so nobody is ever served", "Raise it.", ["speed"]);
}

/** `formula` as a function of `system` that refuses values out of range. */
function checked(entry: Entry, formula: Formula, max = Infinity): (present: number) => number {
  return (present) => {
    const value = denoise(evaluate(formula, () => present));
    // Infinity near the empty state is a division by 0. Far from it, it is a harmless overflow, as of 2^system.
    if (value >= 0 && value <= max && (value < Infinity || present > 100)) return value;
    const range = max === 1 ? "lie from 0 to 1" : "be finite and at least 0";
    return entry.fail(`must ${range}, but is ${value} (at system = ${present})`, "Bound it with min or max.");
  };
}

function mostPresent({ arrivals, queue, server }: EventSystem): number {
  const capacity = (queue.capacity ?? Infinity) + server.count * (server.batch?.max ?? 1);
  return Math.min(capacity, arrivals.process === "finite" ? arrivals.sources : LIMITS.customers);
}
