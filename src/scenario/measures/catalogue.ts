/** Every quantity and scalar: what it means, and in which systems. */
import type { System } from "../model/system.js";

/** A condition under which a measure has a meaning. `text` completes "it needs ...". */
export interface Requirement {
  readonly text: string;
  holds(system: System): boolean;
}

export type Selector = "class" | "phase" | "session";

export interface CatalogueEntry {
  readonly name: string;
  /** A quantity has a law; a scalar is one figure. */
  readonly type: "quantity" | "scalar";
  /** A count is always whole. A time is whole where `hasWholeTimes`, unless it is a time average. */
  readonly unit: "time" | "count" | "rate" | "fraction" | "number";
  readonly meaning: string;
  /** The models that have it, each with what it needs there. */
  readonly models: Partial<Record<System["kind"], readonly Requirement[]>>;
  readonly selectors: readonly Selector[];
}

/** Whether `s` is a fraction, so that the channel has a capacity but cannot be run. */
export function hasFractionalSpacing(system: System): boolean {
  return system.kind === "contention" && "s" in system.access && !Number.isInteger(system.access.s);
}

function needs(text: string, holds: Requirement["holds"]): Requirement {
  return { text, holds };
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
  "customers served singly: a batch draws its time only as it starts",
  (s) => s.kind === "event" && !s.server.batch,
);
const groups = needs("arrivals.batch", (s) => s.kind === "event" && s.group !== undefined);
const integerSpacing = needs("a whole access.s; a fraction gives capacity only", (s) => !hasFractionalSpacing(s));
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
  ["system", "count", "Customers waiting or in service", { slotted: [], contention: TRAFFIC, event: [overTime] }, ["phase"]],
  ["queue", "count", "Customers waiting", { slotted: [], event: [overTime] }],
  ["serving", "count", "Customers in service", { slotted: [], event: [overTime] }],
  ["wait", "time", "From arrival to the start of service", { slotted: [], contention: TRAFFIC, event: [perCustomer] }, ["class", "phase"]],
  ["delay", "time", "From arrival to departure", { slotted: [], contention: [integerSpacing, requests], event: [perCustomer] }, ["class", "phase"]],
  ["batchSize", "count", "Customers per started batch, empty ones included", BATCHES],
  ["leftBehind", "count", "Customers waiting as a batch ends", BATCHES],
  ["idleQueue", "count", "Customers waiting while a server stays idle", BATCHES],
  ["queueingWait", "time", "The wait until a free server could take the customer", BATCHES],
  ["postponingWait", "time", "The rest of the wait, while the batch fills", BATCHES],
  ["emptyPeriod", "time", "The part of a cycle with nobody present", CYCLES],
  ["accumulatingPeriod", "time", "The part of a cycle with customers but no service", CYCLES],
  ["busyPeriod", "time", "A stretch of service without a break", CYCLES],
  ["cycle", "time", "From one emptying of the system to the next", CYCLES],
  ["accumulated", "count", "Customers present when the server switches on", CYCLES],
  ["sessionDelay", "time", "From a session's first slot to the departure of its last packet", { slotted: [sessions] }, ["session"]],
  ["activeSessions", "count", "Sessions that send in a slot", { slotted: [sessions] }],
  ["gateWait", "time", "From a request's arrival to its first attempt", { contention: TRAFFIC }],
  ["service", "time", "Slots of its own tree from a request's first attempt to its success", { contention: [integerSpacing, requests] }],
  ["atGate", "count", "Requests in a root slot; in the event model, customers waiting as a batch ends", { contention: TRAFFIC, event: [batch, longRun] }],
  ["treeLength", "time", "The slots of a tree; without the root under static and dynamic access", { contention: [integerSpacing] }],
  ["treeWait", "time", "From a tree's root to its first resolution slot", QUEUED_TREES],
  ["treeDelay", "time", "From a tree's root to the end of its last slot", QUEUED_TREES],
  ["treeSpan", "time", "From a tree's first resolution slot to the end of its last", QUEUED_TREES],
  ["work", "time", "The service still owed to those present, or to the queued trees at an arrival slot", { ...QUEUED_TREES, event: [overTime, knownWork] }],
  ["found", "count", "Customers that a first attempt finds present", { event: [perCustomer] }],
  ["workFound", "time", "The work that a first attempt finds", { event: [perCustomer, knownWork] }],
  ["orbit", "count", "Customers due to retry", { event: [overTime] }],
  ["batchDelay", "time", "From a group's arrival until its last member leaves", { event: [groups, longRun] }],
  ["interarrival", "time", "The gap between first attempts", { event: [longRun] }],
  ["interdeparture", "time", "The gap between customers ending service", { event: [longRun] }],
  ["idlePeriod", "time", "A stretch with no service in progress", { event: [longRun] }],
  ["state", "count", "The state of the chain, numbered from 0", { chain: [] }],
];

// biome-ignore format: a table, one measure a row
const SCALARS: Row[] = [
  ["throughput", "rate", "Customers served successfully per slot or time unit", { slotted: [], contention: TRAFFIC, event: [longRun] }],
  ["utilisation", "fraction", "The share of servers occupied, or of slots in which a request is sent", { slotted: [], contention: TRAFFIC, event: [longRun, limited] }],
  ["loss", "fraction", "The share of customers finally refused, or lost in a collision", { slotted: [], event: [perCustomer] }, ["class"]],
  ["answeredWithin", "fraction", "The share of all arrivals whose service starts within a given time", { slotted: [], event: [perCustomer] }],
  ["asleep", "fraction", "The share of time switched off, set-up and shutdown not included", CYCLES],
  ["batchRate", "rate", "Batches started per slot or time unit", BATCHES],
  ["fill", "fraction", "The mean batch size over batch.max", BATCHES],
  ["lineCorrelation", "number", "The correlation of the line's state number in consecutive slots", { slotted: [markovAvailability] }],
  ["abandonment", "fraction", "The share of customers that run out of patience", { event: [perCustomer] }],
  ["blocking", "fraction", "The share of first attempts refused", { event: [perCustomer] }],
  ["attempts", "number", "Attempts per customer", { event: [perCustomer] }],
  ["treeRate", "rate", "Trees per slot", { contention: [integerSpacing, channel] }],
  ["treeCovariance", "number", "The covariance of a tree's length with the sum of its service times", { contention: [single] }],
  ["capacity", "rate", "The Poisson rate per slot at which the channel turns unstable", { contention: [requests, channel] }],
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

/** What `system` lacks for `entry` to have a meaning, if anything. */
export function unmetNeed(entry: CatalogueEntry, system: System): string | undefined {
  const conditions = entry.models[system.kind];
  if (conditions) return conditions.find((condition) => !condition.holds(system))?.text;
  return Object.keys(entry.models)
    .map((kind) => (kind === "chain" ? "a chain" : `model: ${kind}${system.kind === "chain" ? " with a queue" : ""}`))
    .join(" or ");
}

/** The quantities and scalars that have a meaning in `system`. */
export function catalogueOf(system: System): CatalogueEntry[] {
  return [...CATALOGUE.values()].filter((entry) => unmetNeed(entry, system) === undefined);
}
