/** Every quantity and scalar: what it means, and in which systems. */

import { streamsOf } from "../model/classes.js";
import { scheduleOf } from "../model/schedule.js";
import type { System } from "../model/system.js";

/** A condition under which a measure has a meaning. */
export interface Requirement {
  /** Completes the sentence "It needs ...". */
  readonly text: string;
  /** Why it is needed, for the user who has just asked for the measure without it. */
  readonly reason?: string;
  holds(system: System): boolean;
}

export type Selector = "class" | "phase" | "trigger" | "session" | "work";

export interface CatalogueEntry {
  readonly name: string;
  /** A quantity is a random variable, with a distribution; a scalar is a single number. */
  readonly type: "quantity" | "scalar";
  /** A count is always integer-valued. So is a time where `hasIntegerTimes`, unless it is a time average. */
  readonly unit: "time" | "count" | "rate" | "fraction" | "number";
  readonly meaning: string;
  /**
   * The models that have it, each with what it needs there. `network` is from end to end. A station has the measures of
   * `event`, and those of `station`.
   */
  readonly models: Partial<Record<System["kind"] | "station", readonly Requirement[]>>;
  readonly selectors: readonly Selector[];
}

/** Whether `s` is a fraction, so that the channel's capacity can be computed but the channel cannot be simulated. */
export function hasFractionalSpacing(system: System): boolean {
  return system.kind === "contention" && "s" in system.access && !Number.isInteger(system.access.s);
}

function needs(text: string, holds: Requirement["holds"], reason?: string): Requirement {
  return { text, holds, reason };
}

const batch = needs("server.batch", (s) => "server" in s && s.server.batch !== undefined);
const sessions = needs("arrivals.process: sessions", (s) => s.kind === "slotted" && s.arrivals.process === "sessions");
const markovAvailability = needs(
  "server.availability with two or more states",
  (s) => s.kind === "slotted" && (s.server.availability?.up.length ?? 0) > 1,
);
const longRun = needs("the long run, without observe", (s) => s.kind === "event" && !s.observe);
const overTime = needs("the long run or observe.time", (s) => s.kind === "event" && s.observe?.customer === undefined);
const perCustomer = needs(
  "the long run or observe.customer",
  (s) => s.kind === "event" && s.observe?.time === undefined,
);
const limited = needs("a limited number of servers", (s) => s.kind === "event" && s.server.count < Infinity);
const knownWork = needs(
  "customers served singly",
  (s) => s.kind === "event" && !s.server.batch,
  "the service time of a batch is unknown until the batch starts",
);
const groups = needs(
  "arrivals.batch",
  (s) => (s.kind === "event" || s.kind === "network") && streamsOf(s).some(({ group }) => group),
);
const integerSpacing = needs(
  "an integer access.s",
  (s) => !hasFractionalSpacing(s),
  "with a fraction, only capacity can be computed",
);
const requests = needs("arrivals in place of tree.work", (s) => s.kind === "contention" && s.arrivals !== undefined);
const mechanism = (s: System): string | undefined => (s.kind === "contention" ? s.access.mechanism : undefined);
const channel = needs("an access mechanism other than single", (s) => mechanism(s) !== "single");
const single = needs("access.mechanism: single", (s) => mechanism(s) === "single");
const arrivalSlots = needs("static or dynamic access", (s) => mechanism(s) === "static" || mechanism(s) === "dynamic");

const TRAFFIC = [integerSpacing, requests, channel];
const QUEUED_TREES = { contention: [integerSpacing, arrivalSlots] };
const BATCHES = { slotted: [batch], event: [batch, longRun] };
const CYCLES = { slotted: [], event: [longRun] };

type Row = [
  name: string,
  unit: CatalogueEntry["unit"],
  meaning: string,
  models: CatalogueEntry["models"],
  selectors?: Selector[],
];

// biome-ignore format: a table, one measure a row
const QUANTITIES: Row[] = [
  ["system", "count", "The number of customers in the system, waiting or in service", { slotted: [], contention: TRAFFIC, event: [overTime], network: [] }, ["class", "phase"]],
  ["queue", "count", "The queue length: the number of customers waiting", { slotted: [], event: [overTime] }, ["class"]],
  ["serving", "count", "The number of customers in service", { slotted: [], event: [overTime] }, ["class"]],
  ["wait", "time", "The waiting time, from arrival to the start of service", { slotted: [], contention: TRAFFIC, event: [perCustomer] }, ["class", "phase", "trigger", "work"]],
  ["delay", "time", "The sojourn or response time, from arrival to departure", { slotted: [], contention: [integerSpacing, requests], event: [perCustomer], network: [] }, ["class", "phase", "trigger", "work"]],
  ["totalDelay", "time", "The time from a customer's first attempt to its departure, time in the retrial orbit included", { event: [perCustomer] }, ["class"]],
  ["slowdown", "number", "A customer's delay divided by its work; customers with no work are left out", { event: [perCustomer] }, ["class", "work"]],
  ["batchSize", "count", "The number of customers in a batch as it starts, empty batches included", BATCHES],
  ["leftBehind", "count", "The number of customers waiting as a batch ends", BATCHES],
  ["idleQueue", "count", "The number of customers waiting while a server stays idle", BATCHES],
  ["queueingWait", "time", "The part of the wait until a free server could take the customer", BATCHES, ["class"]],
  ["postponingWait", "time", "The rest of the wait, while the batch fills", BATCHES, ["class"]],
  ["emptyPeriod", "time", "The part of a cycle in which the system is empty", CYCLES, ["trigger"]],
  ["accumulatingPeriod", "time", "The part of a cycle in which customers wait but none is in service", CYCLES, ["trigger"]],
  ["busyPeriod", "time", "The length of a period of service without a break", CYCLES, ["trigger"]],
  ["cycle", "time", "The time from one emptying of the system to the next", CYCLES, ["trigger"]],
  ["accumulated", "count", "The number of customers present when the server switches on", CYCLES, ["trigger"]],
  ["sessionDelay", "time", "The time from a session's first slot to the departure of its last packet", { slotted: [sessions] }, ["session"]],
  ["activeSessions", "count", "The number of sessions that send in a slot", { slotted: [sessions] }],
  ["gateWait", "time", "The time from a request's arrival to its first attempt", { contention: TRAFFIC }],
  ["service", "time", "The time from a request's first attempt to its success, counting only the slots of its own tree", { contention: [integerSpacing, requests] }],
  ["atGate", "count", "The number of requests in the root slot of a tree; in the event model, of customers waiting as a batch ends", { contention: TRAFFIC, event: [batch, longRun] }],
  ["treeLength", "time", "The number of slots in a tree (the collision resolution interval); static and dynamic access leave out the root", { contention: [integerSpacing] }],
  ["treeWait", "time", "The time from a tree's root to its first resolution slot", QUEUED_TREES],
  ["treeDelay", "time", "The time from a tree's root to the end of its last slot", QUEUED_TREES],
  ["treeSpan", "time", "The time from a tree's first resolution slot to the end of its last", QUEUED_TREES],
  ["work", "time", "The workload: the service still owed to the customers present, or to the queued trees at an arrival slot", { ...QUEUED_TREES, event: [overTime, knownWork] }],
  ["found", "count", "The number in the system seen on arrival, at a customer's first attempt", { event: [perCustomer] }, ["class"]],
  ["workFound", "time", "The workload seen on arrival, at a customer's first attempt", { event: [perCustomer, knownWork] }, ["class"]],
  ["orbit", "count", "The number of customers in the retrial orbit, waiting to try again", { event: [overTime] }, ["class"]],
  ["batchDelay", "time", "The time from a group's arrival until its last member leaves", { event: [groups, longRun], network: [groups] }],
  ["interarrival", "time", "The time between arrivals, retrials not included", { event: [longRun] }],
  ["interdeparture", "time", "The time between the ends of service of successive customers", { event: [longRun] }],
  ["idlePeriod", "time", "The length of a period with no service in progress", { event: [longRun] }, ["trigger"]],
  ["state", "count", "The state of the chain, numbered from 0", { chain: [] }],
];

// biome-ignore format: a table, one measure a row
const SCALARS: Row[] = [
  ["throughput", "rate", "Customers served successfully per slot or time unit", { slotted: [], contention: TRAFFIC, event: [longRun], network: [] }, ["class"]],
  ["utilisation", "fraction", "The share of servers occupied, or of slots in which a request is sent", { slotted: [], contention: TRAFFIC, event: [longRun, limited] }, ["class"]],
  ["loss", "fraction", "The loss probability: the share of customers refused for good, or lost in a collision", { slotted: [], event: [perCustomer], network: [] }, ["class"]],
  ["answeredWithin", "fraction", "The service level: the share of all arrivals whose service starts within a given time", { slotted: [], event: [perCustomer] }, ["class"]],
  ["asleep", "fraction", "The share of time that the server is switched off (on vacation), set-up and shutdown not included", CYCLES],
  ["batchRate", "rate", "Batches started per slot or time unit", BATCHES],
  ["fill", "fraction", "The mean batch size divided by batch.max", BATCHES],
  ["lineCorrelation", "number", "The correlation between the state numbers of server.availability in consecutive slots", { slotted: [markovAvailability] }],
  ["abandonment", "fraction", "The share of customers that renege: they run out of patience and leave the queue", { event: [perCustomer], network: [] }, ["class"]],
  ["blocking", "fraction", "The blocking probability: the share of first attempts that are refused", { event: [perCustomer] }, ["class"]],
  ["attempts", "number", "The mean number of attempts per customer, retrials included", { event: [perCustomer] }, ["class"]],
  ["preemptions", "number", "The mean number of times that a served customer was pre-empted, ends of quanta not included", { event: [perCustomer] }, ["class"]],
  ["down", "fraction", "The share of server time under repair", { event: [longRun, limited] }],
  ["failure", "fraction", "The share of customers that fail: the sum of loss, abandonment and timeouts", { network: [] }, ["class"]],
  ["timeouts", "fraction", "The share of customers whose last failure is a timeout", { network: [] }, ["class"]],
  ["visits", "number", "The mean number of attempts to enter a station, per customer of any class", { station: [] }, ["class"]],
  ["blocked", "fraction", "The share of a station's server time that is spent waiting for room at another", { station: [limited] }],
  ["treeRate", "rate", "Trees per slot", { contention: [integerSpacing, channel] }],
  ["treeCovariance", "number", "The covariance of a tree's length with the sum of its service times", { contention: [single] }],
  ["capacity", "rate", "The maximum stable throughput: the Poisson arrival rate per slot at which the channel turns unstable", { contention: [requests, channel] }],
];

function entries(type: CatalogueEntry["type"], rows: readonly Row[]): CatalogueEntry[] {
  return rows.map(([name, unit, meaning, models, selectors = []]) => ({
    name,
    type,
    unit,
    meaning,
    models,
    selectors,
  }));
}

export const CATALOGUE: ReadonlyMap<string, CatalogueEntry> = new Map(
  [...entries("quantity", QUANTITIES), ...entries("scalar", SCALARS)].map((entry) => [entry.name, entry]),
);

/** The measures that came after the first release. A parameter, derived measure or column of the same name wins. */
const GIVING_WAY = ["totalDelay", "slowdown", "preemptions", "down", "failure", "timeouts", "visits", "blocked"];

/** The measures that belong to an interval of a schedule. The others describe cycles or gaps of a constant system. */
// biome-ignore format: a list of words
const BY_INTERVAL = new Set([
  "system", "queue", "serving", "orbit", "work", "wait", "delay", "totalDelay", "slowdown", "found", "workFound",
  "batchSize", "throughput", "utilisation", "loss", "abandonment", "answeredWithin", "blocking", "attempts",
  "preemptions", "down", "asleep", "batchRate", "fill", "failure", "timeouts", "blocked",
]);

/** Whether `name` is a measure that has a meaning in `system`. */
export function hasMeaning(name: string, system: System): boolean {
  const entry = CATALOGUE.get(name);
  return entry !== undefined && unmetNeed(entry, system) === undefined;
}

/** Whether a measure of `system` keeps the user from choosing `name`. */
export function isTaken(name: string, system: System): boolean {
  // The measure of a station always has brackets, so it cannot be mistaken for a name.
  if (system.kind === "network" && !CATALOGUE.get(name)?.models.network) return false;
  return hasMeaning(name, system) && !GIVING_WAY.includes(name);
}

/** The first of `conditions` that `system` does not meet, as the end of the sentence "It needs ...". */
export function unmetCondition(conditions: readonly Requirement[], system: System): string | undefined {
  const unmet = conditions.find((condition) => !condition.holds(system));
  return unmet?.reason ? `${unmet.text}: ${unmet.reason}` : unmet?.text;
}

/** What `system` lacks for `entry` to have a meaning, if anything. What a station lacks is left to `checkPlace`. */
export function unmetNeed(entry: CatalogueEntry, system: System): string | undefined {
  const conditions = entry.models[system.kind];
  if (scheduleOf(system) && !BY_INTERVAL.has(entry.name) && (entry.models.event ?? entry.models.station))
    return entry.name === "visits"
      ? "a constant system, without schedule: a customer's visits may fall in later intervals than its arrival, so no interval has a ratio of its own. Ask for a station's throughput instead"
      : "the long run of a constant system, without schedule: it does not belong to one interval";
  if (conditions) return unmetCondition(conditions, system);
  if (system.kind === "network" && (entry.models.station ?? entry.models.event)) return undefined;
  return Object.keys(entry.models)
    .map((kind) => (kind === "station" ? "network" : kind))
    .map((kind) => (kind === "chain" ? "a chain" : `model: ${kind}${system.kind === "chain" ? " with a queue" : ""}`))
    .join(" or ");
}

/** The quantities and scalars that have a meaning in `system`. */
export function catalogueOf(system: System): CatalogueEntry[] {
  return [...CATALOGUE.values()].filter((entry) => unmetNeed(entry, system) === undefined);
}
