/**
 * The features that a model can have, and the one test of whether a method applies to a model.
 *
 * Every solver, approximation, stability rule, kernel and fast path names the features that it accepts, and is never
 * given a model that has another. A new feature is therefore declined everywhere until a method is taught it.
 */
import type { DistributionSpec } from "../../distributions/spec.js";
import { type Formula, variablesOf } from "../expression/formula.js";
import { memoised } from "../memoised.js";
import { isByClass } from "./classes.js";
import type { Discipline } from "./disciplines.js";
import type * as M from "./model.js";
import type { ChainSystem, ContentionSystem, EventSystem, SlottedSystem } from "./system.js";

type Process = (M.SlottedArrivals | M.EventArrivals)["process"];

/** A discipline, an arrival process and an access mechanism are each a feature under their own name. */
export type Feature =
  | Discipline
  | Process
  | M.Access["mechanism"]
  // Arrivals.
  | "classes"
  | "groups"
  | "rateBySystem"
  | "gapByCustomer"
  | "classByColumn"
  | "countedArrivals"
  // The queue. Each kind of pre-emption is a feature under its own name.
  | M.Preemption
  | "weights"
  | "customByWork"
  | "balkingByClass"
  | "patienceByClass"
  | "patienceByColumn"
  | "capacity"
  | "balking"
  | "workloadLimit"
  | "retries"
  | "patience"
  // The servers. Without `servers` or `unlimitedServers` there is one.
  | "servers"
  | "unlimitedServers"
  | "timeByBatchSize"
  | "timeByCustomer"
  | "timeByColumn"
  | "timeByClass"
  | "speedBySystem"
  | "unequalSpeeds"
  | "failures"
  | "availability"
  | "clock"
  | "collisions"
  | "batch"
  | "batchTimeout"
  | "startProbability"
  | "activation"
  | "activationTimer"
  | "activationWork"
  | "setup"
  | "shutdown"
  // Networks, which also have the features of all their stations. Random balancing is no feature.
  | "replicas"
  | "inTurn"
  | "fewest"
  | "sample"
  | "overflow"
  | "block"
  | "becomes"
  | "calls"
  | "times"
  | "timeout"
  | "stepRetries"
  | "parallel"
  | "partialNeed"
  | "cancel"
  // A schedule, and the keys that change with it. A model also has the features of each interval's values.
  | "schedule"
  | "repeat"
  | "backlog"
  | "scheduledRate"
  | "scheduledCapacity"
  | "scheduledJoin"
  | "scheduledCount"
  | "scheduledSpeed"
  | "scheduledTime"
  | "scheduledRoute"
  // Contention.
  | "frame"
  | "breadthFirst"
  | "givenWork"
  // What is asked, where that is not the steady state.
  | "atTime"
  | "atCustomer";

/** Anything that handles only some models. */
export interface Accepting {
  /** The features that it accounts for. The inner lists only group them for the reader. */
  readonly accepts: readonly (Feature | readonly Feature[])[];
}

/** A key or value that the tables below do not list, as `key` or `key: value`. Nothing accepts it. */
interface Unlisted {
  readonly unlisted: string;
}

/** The features that a value brings. `path` is its place in the model. */
type Rule<T> = (value: T, path: string) => readonly (Feature | Unlisted)[];
type KeyOf<T> = T extends unknown ? keyof T : never;
type ValueOf<T, Key> = T extends unknown ? (Key extends keyof T ? NonNullable<T[Key]> : never) : never;

/** For a value that every method must handle anyway, or that belongs to the feature of the key above it. */
const noFeature: Rule<unknown> = () => [];

/** The key brings `feature` whenever it is present, and whatever `inner` finds in its value. */
function brings<T>(feature: Feature, inner: Rule<T> = noFeature): Rule<T> {
  return (value, path) => [feature, ...inner(value, path)];
}

/** The type demands a rule for every key of `T`, so a key that is added to the model and not here does not compile. */
function keys<T extends object>(rules: { readonly [Key in KeyOf<T>]: Rule<ValueOf<T, Key>> }): Rule<T> {
  return (object, path) =>
    Object.entries(object).flatMap(([key, value]) => {
      const place = path === "" ? key : `${path}.${key}`;
      if (value === undefined) return [];
      return Object.hasOwn(rules, key) ? rules[key as KeyOf<T>](value, place) : [{ unlisted: place }];
    });
}

/** Likewise for every word that a key can hold. A word with `null` brings no feature. */
function words<Word extends string>(features: Readonly<Record<Word, Feature | null>>): Rule<Word> {
  return (word, path) => {
    if (!Object.hasOwn(features, word)) return [{ unlisted: `${path}: ${word}` }];
    const feature = features[word];
    return feature === null ? [] : [feature];
  };
}

function each<T>(rule: Rule<T>): Rule<readonly T[]> {
  return (list, path) => list.flatMap((item) => rule(item, path));
}

/** The values of a key in the intervals of a schedule, most of which are the same. */
function changing<T>(feature: Feature, rule: Rule<T> = noFeature): Rule<readonly T[]> {
  return brings(feature, (values, path) => each(rule)([...new Set(values)], path));
}

/** A key that may have a value for each class. In that form it brings `feature` too. */
function byClass<T>(feature: Feature, rule: Rule<T>): Rule<T | M.ByClass<T | undefined>> {
  return (value, path) =>
    isByClass(value)
      ? [feature, ...value.byClass.flatMap((one) => (one === undefined ? [] : rule(one, path)))]
      : rule(value, path);
}

/** The feature that each variable of a formula brings. */
function variables(features: Readonly<Record<string, Feature | null>>): Rule<Formula> {
  return (formula, path) => each(words(features))(variablesOf(formula), path);
}

/** Methods ask a `Distribution` for what they need, so no family that exists today is a feature. */
const family = words<DistributionSpec["dist"]>({
  constant: null,
  binomial: null,
  poisson: null,
  geometric: null,
  "negative-binomial": null,
  integers: null,
  pmf: null,
  exponential: null,
  gamma: null,
  lognormal: null,
  weibull: null,
  pareto: null,
  triangular: null,
  normal: null,
  "phase-type": null,
  uniform: null,
  mixture: null,
  sum: null,
});

const law: Rule<DistributionSpec> = (spec, path) => {
  const parts = spec.dist === "mixture" ? spec.of : spec.dist === "sum" ? [spec.of] : [];
  return [...family(spec.dist, `${path}.dist`), ...each(law)(parts, path)];
};

const serviceTime: Rule<M.Timing> = (time, path) =>
  time.dist !== "varying"
    ? law(time, path)
    : time.variables.map((name) =>
        name === "n" ? "timeByBatchSize" : name === "customer" ? "timeByCustomer" : "timeByColumn",
      );

const serverCount: Rule<number> = (count) => (count === Infinity ? ["unlimitedServers"] : count > 1 ? ["servers"] : []);

const discipline = words<Discipline>({
  fifo: "fifo",
  lifo: "lifo",
  random: "random",
  priority: "priority",
  reservation: "reservation",
  shortest: "shortest",
  "round-robin": "round-robin",
  sharing: "sharing",
  custom: "custom",
});

const rate = variables({ system: "rateBySystem" });
const join = byClass("balkingByClass", variables({ system: null }));
const time = byClass("timeByClass", serviceTime);
const speed = variables({ system: "speedBySystem" });

const arrivals: Rule<M.SlottedArrivals | M.EventArrivals> = keys<M.SlottedArrivals | M.EventArrivals>({
  process: words({
    independent: "independent",
    "per-class": "per-class",
    joint: "joint",
    modulated: "modulated",
    "on-off": "on-off",
    dbmap: "dbmap",
    renewal: "renewal",
    sessions: "sessions",
    poisson: "poisson",
    finite: "finite",
    periodic: "periodic",
    trace: "trace",
  }),
  count: law,
  counts: each(law),
  interarrival: (gap, path) =>
    gap.dist === "varying" ? each(words<string>({ customer: "gapByCustomer" }))(gap.variables, path) : law(gap, path),
  rate,
  scheduled: keys({ rate: changing("scheduledRate", rate) }),
  types: each(keys<M.SessionType>({ name: noFeature, starts: law, length: law, bandwidth: law })),
  streams: each(keys<M.ArrivalStream>({ arrivals: (own, path) => arrivals(own, path), group: brings("groups", law) })),
  classes: brings("classByColumn"),
  idle: law,
  excluding: words({ nobody: null, serving: null, system: null }),
  values: noFeature,
  probabilities: noFeature,
  transitions: noFeature,
  matrices: noFeature,
  switching: noFeature,
  rates: noFeature,
  sources: noFeature,
  burst: noFeature,
  period: noFeature,
  start: noFeature,
  ticksPerUnit: noFeature,
  times: noFeature,
  columns: noFeature,
  header: noFeature,
  intervals: brings("countedArrivals"),
});

const classes = brings("classes", keys<M.Classes>({ names: noFeature, shares: noFeature }));

const queue = keys<(SlottedSystem | EventSystem)["queue"]>({
  discipline,
  preempt: words({ resume: "resume", restart: "restart", resample: "resample" }),
  usesWork: brings("customByWork"),
  quantum: noFeature,
  weights: brings("weights"),
  reservations: noFeature,
  capacity: brings("capacity"),
  join: brings("balking", join),
  workLimit: brings("workloadLimit"),
  retry: brings("retries", keys({ probability: noFeature, after: law })),
  patience: brings("patience", byClass("patienceByClass", law)),
  patienceByRow: brings("patienceByColumn"),
  scheduled: keys({ capacity: changing("scheduledCapacity"), join: changing("scheduledJoin", join) }),
});

const batch = keys<M.Batch>({
  max: noFeature,
  threshold: noFeature,
  startProbability: (chance) => (chance === 0 ? [] : ["startProbability"]),
  timeout: brings("batchTimeout"),
});

const activation = keys<M.Activation>({
  n: noFeature,
  t: brings("activationTimer"),
  work: brings("activationWork"),
  setup: brings("setup", law),
  shutdown: brings("shutdown", law),
});

const server = keys<(SlottedSystem | EventSystem)["server"]>({
  count: serverCount,
  time,
  speed,
  speeds: brings("unequalSpeeds"),
  failures: brings("failures", keys({ after: law, repair: law, clock: words({ calendar: null, busy: null }) })),
  availability: brings("availability", keys({ transitions: noFeature, up: noFeature })),
  clock: brings("clock"),
  collisions: (collide) => (collide ? ["collisions"] : []),
  batch: brings("batch", batch),
  activation: brings("activation", activation),
  scheduled: keys({
    count: changing("scheduledCount"),
    speed: changing("scheduledSpeed", speed),
    time: changing("scheduledTime", time),
  }),
});

const tree = keys<ContentionSystem["tree"]>({
  branches: noFeature,
  order: words({ "depth-first": null, "breadth-first": "breadthFirst" }),
  work: brings("givenWork", each(law)),
});

const access = keys<M.Access>({
  mechanism: words({ single: "single", gated: "gated", free: "free", static: "static", dynamic: "dynamic" }),
  s: noFeature,
  frame: brings("frame", keys({ length: noFeature, distance: noFeature, contention: noFeature, arrival: noFeature })),
});

const observe = keys<M.Observation>({ time: brings("atTime"), customer: brings("atCustomer") });

const schedule = brings(
  "schedule",
  keys<M.Schedule>({
    bounds: noFeature,
    labels: noFeature,
    values: noFeature,
    repeat: (repeats) => (repeats ? ["repeat"] : []),
    backlog: (customers) => (customers > 0 ? ["backlog"] : []),
  }),
);

const balance = keys<M.Balance>({
  rule: words({ random: null, "round-robin": "inTurn", fewest: "fewest" }),
  sample: brings("sample"),
});

const route: Rule<M.Route> = keys<M.Route>({
  type: words({ exit: null, station: null, chance: null, among: null, class: null }),
  station: noFeature,
  replica: noFeature,
  stations: noFeature,
  probabilities: noFeature,
  exit: noFeature,
  balance,
  routes: each((own, path) => route(own, path)),
  scheduled: keys({ probabilities: brings("scheduledRoute"), exit: noFeature }),
});

const stepKeys = keys<M.Step>({
  type: words({ route: null, to: null, parallel: "parallel" }),
  route,
  steps: (inner, path) => steps(inner, path),
  probability: noFeature,
  times: brings("times", law),
  timeout: brings("timeout", law),
  retries: brings("stepRetries"),
  backoff: (time, path) => (time.dist === "varying" ? [] : law(time, path)),
  cancel: brings("cancel"),
  branches: each((branch, path) => steps(branch, path)),
  need: noFeature,
  scheduled: keys({ probability: brings("scheduledRoute") }),
});

const steps: Rule<M.Steps> = each((step, path) => [
  ...stepKeys(step, path),
  ...(step.type === "parallel" && step.need < step.branches.length ? (["partialNeed"] as const) : []),
]);

const station = keys<M.Station>({
  name: noFeature,
  queue,
  server,
  replicas: brings("replicas", keys({ count: noFeature, balance })),
  whenFull: keys({ type: words({ block: "block", overflow: "overflow" }), station: noFeature }),
  calls: brings("calls", steps),
  becomes: brings("becomes"),
  next: route,
});

/** These say what is asked of the system, not what it is. */
const QUESTIONS: Readonly<Record<keyof M.ModelBase | "kind", Rule<unknown>>> = {
  kind: noFeature,
  scenario: noFeature,
  parameters: noFeature,
  measures: noFeature,
  distributions: noFeature,
  expectations: noFeature,
  run: noFeature,
  warnings: noFeature,
  samples: noFeature,
  traceSummary: noFeature,
};

const MODELS: { readonly [Kind in M.Model["kind"]]: Rule<Extract<M.Model, { kind: Kind }>> } = {
  slotted: keys({ ...QUESTIONS, arrivals, classes, queue, server }),
  event: keys({ ...QUESTIONS, arrivals, group: brings("groups", law), classes, queue, server, observe, schedule }),
  network: keys({
    ...QUESTIONS,
    arrivals,
    group: brings("groups", law),
    classes,
    paths: each(steps),
    stations: each(station),
    schedule,
  }),
  contention: keys({ ...QUESTIONS, arrivals, tree, access }),
  chain: keys({
    ...QUESTIONS,
    time: words<ChainSystem["time"]>({ steps: null, continuous: null }),
    matrix: noFeature,
    start: noFeature,
    observe,
  }),
};

/** The features of `model`. A key or a word that is not listed here is given by its place, such as `queue.colour`. */
export const featuresOf = memoised((model: M.Model): readonly string[] => {
  const found = (MODELS[model.kind] as Rule<M.Model>)(model, "");
  return [...new Set(found.map((feature) => (typeof feature === "string" ? feature : feature.unlisted)))];
});

/** Whether `model` has any of `features`. */
export function hasAny(model: M.Model, ...features: Feature[]): boolean {
  const present = featuresOf(model);
  return features.some((feature) => present.includes(feature));
}

const namedBy = memoised((method: Accepting): ReadonlySet<string> => new Set(method.accepts.flat()));

/** The features of `model` that `method` does not name. */
export function unaccepted(method: Accepting, model: M.Model): string[] {
  return featuresOf(model).filter((feature) => !namedBy(method).has(feature));
}

/** Whether `method` names every feature of `model`. */
export function accepts(method: Accepting, model: M.Model): boolean {
  const named = namedBy(method);
  return featuresOf(model).every((feature) => named.has(feature));
}
