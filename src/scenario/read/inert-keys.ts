/** Finds the keys that certainly have no effect, because of the rest of the scenario. Each is probably a mistake. */

import { distribution } from "../../distributions/index.js";
import { AGGREGATE } from "../expression/references.js";
import { allValues, sourceCount, streamsOf } from "../model/classes.js";
import type { RunSettings, Timing } from "../model/model.js";
import { reachOf } from "../model/reach.js";
import { scheduleOf } from "../model/schedule.js";
import { stationSystems } from "../model/station-systems.js";
import type { ContentionSystem, EventSystem, NetworkSystem, SlottedSystem, System } from "../model/system.js";
import { traceOf } from "../model/trace.js";
import { RUN, TREE } from "../schema/scenario.js";
import { SLOTTED_BATCH, SLOTTED_QUEUE } from "../schema/station.js";
import { type Mapping, valueAt } from "../text/plain.js";

/** For each dotted key, why it has no effect, as the end of a sentence. The key need not be present. */
export type InertKeys = Record<string, string | false | undefined>;

/** A result's scenario has its defaults filled in, so a default is never worth a warning. */
const DEFAULTS: Readonly<Record<string, unknown>> = {
  "queue.discipline": SLOTTED_QUEUE.shape.discipline.def.defaultValue,
  "server.batch.startProbability": SLOTTED_BATCH.shape.startProbability.def.defaultValue,
  "queue.preempt": "none",
  "server.collisions": false,
  "tree.branches": TREE.shape.branches.def.defaultValue,
  "tree.order": TREE.shape.order.def.defaultValue,
  "run.precision": RUN.shape.precision.def.defaultValue,
  "run.budget": RUN.shape.budget.def.defaultValue,
};

/** Whether `scenario` gives `key` a value that asks for something. */
export function isSet(scenario: Mapping, key: string): boolean {
  // Where n is a parameter, n = 1 is the usual way to compare the NT-policy with none, and t stays for the other values.
  const path = key.split(".");
  const ownKey = key.replace(/^stations\.[^.]+\./, "");
  if (
    /^server\.activation\.(t|work)$/.test(ownKey) &&
    isParameter(scenario, valueAt(scenario, [...path.slice(0, -1), "n"]))
  )
    return false;
  const value = valueAt(scenario, path) ?? undefined;
  return value !== undefined && value !== DEFAULTS[ownKey] && value !== "unlimited";
}

function isParameter(scenario: Mapping, value: unknown): boolean {
  return typeof value === "string" && valueAt(scenario, ["parameters", value]) !== undefined;
}

export function inertKeys(system: System, run: RunSettings): InertKeys {
  const ofAll = { ...ofRun(system, run), ...ofColumns(system) };
  if (system.kind === "chain") return ofAll;
  if (system.kind === "network") return { ...ofNetwork(system), ...ofAll };
  if (system.kind === "contention") return { ...ofChannel(system), ...ofAll };
  const ofModel = system.kind === "event" ? ofEventQueue(system) : ofSlottedQueue(system);
  return { ...ofModel, ...ofAll };
}

/** Whether a few customers can cause any number of events, so that the budget limits even a replay. */
function mayMultiplyEvents(system: System): boolean {
  if (system.kind !== "event") return system.kind === "network";
  return Boolean(system.queue.quantum ?? system.queue.retry ?? system.server.failures ?? scheduleOf(system));
}

function ofRun(system: System, { length }: RunSettings): InertKeys {
  if (traceOf(system)) {
    const reason = "a trace is replayed whole, with no warm-up.";
    const butForFits = `${reason} It applies only to the models that slotq fit makes of the trace.`;
    return {
      "run.length": reason,
      "run.warmup": reason,
      "run.precision": butForFits,
      "run.budget": !mayMultiplyEvents(system) && butForFits,
    };
  }
  const observed = "observe" in system && "observe measures from the start.";
  const onePass = scheduleOf(system)?.repeat === false && "one pass of a schedule is measured from its start.";
  const single = system.kind === "contention" && system.access.mechanism === "single";
  return {
    "run.precision": length !== undefined && "run.length fixes the length of the run. Remove one of the two.",
    "run.warmup": observed || onePass || (single && "each tree is resolved on its own."),
  };
}

/** Only the columns of a listed trace are known here: of a file, those that nothing uses are not loaded. */
function ofColumns(system: System): InertKeys {
  const stations = system.kind === "network" ? system.stations : "server" in system ? [system] : [];
  const times = stations.flatMap(({ queue, server }) => [
    ...allValues<Timing>(server.time),
    ...allValues<Timing | undefined>("patienceByRow" in queue ? queue.patienceByRow : undefined),
  ]);
  const variables = times.flatMap((time) => (time?.dist === "varying" ? time.variables : []));
  const used = variables.map((name) => name.replace(AGGREGATE, "$2"));
  const unused = Object.keys(traceOf(system)?.columns ?? {}).filter((name) => !used.includes(name));
  return Object.fromEntries(unused.map((name) => [`arrivals.columns.${name}`, "server.time does not use it."]));
}

function ofNetwork(network: NetworkSystem): InertKeys {
  const inert: InertKeys = {};
  for (const [index, system] of stationSystems(network).entries()) {
    const { name, whenFull } = network.stations[index];
    if (reachOf(network).classesAt[index].length === 0) {
      inert[`stations.${name}`] =
        "no customer reaches this station. Name it in arrivals.path, or in the next or calls of another.";
      continue;
    }
    const keys = ofEventQueue({ ...system, schedule: network.schedule });
    const onlyOverflows = whenFull?.type === "overflow" && (system.queue.join ?? 1) === 1 && !system.queue.workLimit;
    keys["queue.retry"] ||= onlyOverflows && "a customer who finds no room overflows, and does not retry.";
    for (const [key, reason] of Object.entries(keys)) if (reason) inert[`stations.${name}.${key}`] = reason;
  }
  return inert;
}

function ofChannel({ tree }: ContentionSystem): InertKeys {
  const reason = tree.work && "tree.work gives the lengths of the trees.";
  return { "tree.branches": reason, "tree.order": reason };
}

/** `most` is the largest number that can wait. */
function ofStation({ classes, queue, server }: SlottedSystem | EventSystem, most: number): InertKeys {
  const { batch, activation } = server;
  const classCount = classes?.shares?.filter((share) => share > 0).length ?? classes?.names.length;
  const hasOrder = queue.discipline !== "sharing";
  const isInterrupted = "preempt" in queue || "quantum" in queue;
  return {
    "queue.discipline":
      (queue.discipline === "custom" && "a discipline of your own takes its place.") ||
      (hasOrder &&
        most <= (isInterrupted ? 0 : 1) &&
        `${most === 0 ? "nobody ever waits" : "at most one customer waits"}.`) ||
      (queue.discipline === "priority" && classCount === 1 && "all customers are of one class."),
    "server.batch.timeout":
      batch &&
      batch.threshold <= 1 &&
      `with a threshold of ${batch.threshold}, a free server never waits for more customers.`,
    "server.activation.t": activation?.n === 1 && "with n = 1, the first customer switches the server on.",
    "server.activation.work": activation?.n === 1 && "with n = 1, the first customer switches the server on.",
    "server.activation.n":
      activation?.n !== undefined &&
      activation.n > Math.max(most, 1) &&
      `at most ${most} can wait, so ${activation.work === undefined ? "only t switches" : "n never switches"} the server on.`,
  };
}

function ofSlottedQueue(system: SlottedSystem): InertKeys {
  const { queue, server } = system;
  const keys = ofStation(system, queue.capacity ?? Infinity);
  const atOnce = server.activation?.t === 0 && server.activation.n !== 1;
  return {
    ...keys,
    "queue.reservations":
      queue.discipline !== "reservation" && `the discipline is ${queue.discipline}, not reservation.`,
    "server.batch.startProbability":
      server.batch?.threshold === 0 && "with a threshold of 0, a free server always starts.",
    "server.activation.n":
      keys["server.activation.n"] || (atOnce && "with t = 0, the first customer switches the server on."),
  };
}

function ofEventQueue(system: EventSystem): InertKeys {
  const { queue, server } = system;
  const wanting = mostWaiting(system);
  const most = Math.min(wanting, Math.max(queue.capacity ?? Infinity, system.schedule?.backlog ?? 0));
  const neverFull = !canBeFull(system);
  const neverRefused = neverFull && (queue.join ?? 1) === 1 && queue.workLimit === undefined;
  const keys = ofStation(system, most);
  const patience = Math.max(...allValues(queue.patience).map((own) => (own ? distribution(own).max : Infinity)));
  // A timeout makes max the default threshold, which is an effect even if it never runs out.
  const isFull = server.batch?.threshold === server.batch?.max;
  const notUnder = (others: string): string => `the discipline is ${queue.discipline}, not ${others}.`;
  const outlasts = (timer = 0): string | false =>
    timer > patience && "every customer runs out of patience before then.";
  return {
    ...keys,
    "queue.preempt": queue.preempt ? keys["queue.discipline"] : notUnder("priority, lifo or shortest"),
    "queue.quantum": queue.quantum === undefined && notUnder("round-robin"),
    "queue.weights": queue.discipline !== "sharing" && notUnder("sharing"),
    "queue.capacity":
      neverFull && (wanting === 0 ? "nobody ever waits." : `at most ${wanting} of the sources can wait.`),
    "queue.patience": most === 0 && waitsOnlyForBusyServers(system) && "nobody ever waits.",
    "queue.retry": neverRefused && whyNobodyRetries(system),
    "server.failures": server.failures && distribution(server.failures.repair).max === 0 && "a repair takes no time.",
    "server.collisions":
      server.count === 1 && !server.batch && "the services of one server never overlap. Raise server.count.",
    "server.batch.timeout": keys["server.batch.timeout"] || (!isFull && outlasts(server.batch?.timeout)),
    "server.activation.t": keys["server.activation.t"] || outlasts(server.activation?.t),
  };
}

/** Whether more can want to wait than there are `places`. */
export function canBeFull(
  system: EventSystem,
  places = fewest(system.queue.capacity, system.queue.scheduled?.capacity),
): boolean {
  return mostWaiting(system) > places;
}

function fewest(count = Infinity, byInterval: readonly number[] = []): number {
  return byInterval.reduce((least, own) => Math.min(least, own), count);
}

/** Whether nothing but busy servers makes a customer wait. */
function waitsOnlyForBusyServers({ server }: EventSystem): boolean {
  return !server.batch && !server.activation && !server.failures && server.clock === undefined;
}

/** The largest number that would wait if there were room for all. */
function mostWaiting(system: EventSystem): number {
  const { queue, server } = system;
  if (waitsOnlyForBusyServers(system) && server.count === Infinity) return 0;
  // A source that is not silenced by its customer may send another while the first is in the orbit.
  const sendsAgain = streamsOf(system).some(
    ({ arrivals }) => "excluding" in arrivals && arrivals.excluding !== "system",
  );
  if (queue.retry && sendsAgain) return Infinity;
  const serving = waitsOnlyForBusyServers(system) ? fewest(server.count, server.scheduled?.count) : 0;
  return Math.max(0, sourceCount(system) + (system.schedule?.backlog ?? 0) - serving);
}

function whyNobodyRetries({ queue, server }: EventSystem): string {
  const others = [queue.patience && "give up", server.collisions && "collide"].filter(Boolean).join(" or ");
  const rest = others === "" ? "" : `, and those who ${others} do not retry`;
  return `nobody is ever refused${rest}. Only queue.capacity, queue.join and queue.workLimit refuse customers.`;
}
