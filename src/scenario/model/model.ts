/**
 * A checked scenario: immutable plain data that survives structured cloning. Parameters and units are folded in,
 * defaults are filled in, and a feature that is off is absent. Times are in the scenario's `unit`.
 */
import type { DistributionSpec } from "../../distributions/spec.js";
import type { Formula } from "../expression/formula.js";
import type { Measure, Quantity } from "../measures/measure.js";
import type { TraceSummary } from "./log-rows.js";

export type Model = SlottedModel | ContentionModel | EventModel | NetworkModel | ChainModel;

/** A matrix as a list of rows. */
export type MatrixRows = readonly (readonly number[])[];

/** A distribution whose keys use variables (`n`, `customer`); `specAt` gives it for their values. */
export interface VaryingDistribution {
  readonly dist: "varying";
  readonly variables: readonly string[];
  readonly template: DistributionTemplate;
  /** Its key in the scenario, for messages. */
  readonly key: string;
}

/**
 * A distribution as the scenario writes it, with a formula for each number. A bare formula has `dist: "constant"` and
 * `value`.
 */
export interface DistributionTemplate {
  readonly dist: string;
  /** For `empirical`: the distribution of the values in its file. */
  readonly measured?: DistributionSpec;
  readonly [key: string]:
    | undefined
    | DistributionSpec
    | string
    | Formula
    | DistributionTemplate
    | readonly (Formula | DistributionTemplate | readonly Formula[])[];
}

/** The distribution of a service or interarrival time, which may depend on variables. */
export type Timing = DistributionSpec | VaryingDistribution;

/**
 * A key that has a value for each class, in the order of the classes. The reader gives this form only where the values
 * differ. `classes.ts` reads both forms.
 */
export interface ByClass<Value> {
  /** Lets code that switches over the kinds of distribution meet this form too. */
  readonly dist: "by-class";
  readonly byClass: readonly Value[];
}

/** Cuts time into intervals. The keys that change from one to the next are under `scheduled`, beside their own part. */
export interface Schedule {
  /** Interval i lasts from `bounds[i]` up to `bounds[i + 1]`. The first is 0, unless a trace begins later. */
  readonly bounds: Float64Array;
  /** For each interval. */
  readonly labels: readonly string[];
  /** For each scheduled name, its value in each interval. */
  readonly values: Readonly<Record<string, Float64Array>>;
  /** Never with a trace. */
  readonly repeat: boolean;
  /** The customers present at the start. It is 0 with `repeat` or a trace. */
  readonly backlog: number;
}

/**
 * Those keys of a part whose value differs between the intervals of a schedule, each with a value for every interval.
 * Equal values are one object. The key itself then holds a value that stands for the whole schedule, which serves only
 * to size a run and to tell what can happen: the largest count, capacity and speed; the average over time of a rate or of
 * the probabilities of a route or step; and otherwise, or where a formula uses `system`, the value of some interval.
 * `schedule.ts` reads them.
 */
export type Scheduled<Keys> = { readonly [Key in keyof Keys]?: readonly Keys[Key][] };

export interface RunSettings {
  readonly seed: number;
  readonly confidence: number;
  readonly precision: number;
  readonly budget: number;
  readonly replications?: number;
  readonly length?: number;
  readonly warmup?: number;
  /** Whether to use control variates. */
  readonly controls: boolean;
  /** The name of the measure to estimate by splitting. */
  readonly rare?: string;
}

/** A reference value under `expect`, to compare the result with. An exact one has `low` = `high` = `estimate`. */
export interface Expectation {
  readonly measure: string;
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
}

export interface ModelBase {
  /** The input with overrides and defaults filled in; it runs again as it stands. */
  readonly scenario: Readonly<Record<string, unknown>>;
  readonly parameters: Readonly<Record<string, number>>;
  /** The default measures, those that the scenario names, and those that derived measures use; each once. */
  readonly measures: readonly Measure[];
  /** The quantities whose distribution is reported. */
  readonly distributions: readonly Quantity[];
  readonly expectations: readonly Expectation[];
  readonly run: RunSettings;
  /** Warnings about input that the reader accepted. */
  readonly warnings: readonly string[];
  /** What the files of its empirical distributions held, by dotted key, for a worker that reads the scenario again. */
  readonly samples?: Readonly<Record<string, Float64Array>>;
  /** What was read from `arrivals.file`, for the result. */
  readonly traceSummary?: TraceSummary;
}

/** Highest priority first. Without `shares`, the arrival process itself gives each customer its class. */
export interface Classes {
  readonly names: readonly string[];
  readonly shares?: readonly number[];
}

export interface SessionType {
  readonly name?: string;
  readonly starts: DistributionSpec;
  readonly length: DistributionSpec;
  readonly bandwidth: DistributionSpec;
}

/** Measured arrivals, loaded: the model names no file. The arrays may lie in shared memory, and are never written. */
export interface TraceArrivals {
  readonly process: "trace";
  /** Row i arrives at `start + times[i] / ticksPerUnit`. The times ascend from 0. */
  readonly start: number;
  readonly ticksPerUnit: number;
  readonly times: Float64Array;
  /** Those that `server.time` and `queue.patience` may use, by their name there. */
  readonly columns: Readonly<Record<string, Float64Array>>;
  /** All columns of the file, for messages. */
  readonly header: readonly string[];
  /** The index of each row's class, if a column gives it. */
  readonly classes?: Uint16Array;
  /**
   * Present if the file gives counts. `times` then has the start of each arrival's interval, and may begin after 0. A
   * replay draws the times themselves.
   */
  readonly intervals?: CountedIntervals;
}

/** The number of arrivals in each interval. Times are in the trace's ticks; the intervals ascend from 0 and do not overlap. */
export interface CountedIntervals {
  readonly starts: Float64Array;
  readonly lengths: Float64Array;
  readonly counts: Float64Array;
}

/** Arrival chains start in state 0, and exactly one closed class can be reached from there. */
export type SlottedArrivals =
  | { readonly process: "independent"; readonly count: DistributionSpec }
  /** Independent from slot to slot, with a count for each class. */
  | { readonly process: "per-class"; readonly counts: readonly DistributionSpec[] }
  /** Independent from slot to slot: one row of `values`, a count for each class. */
  | { readonly process: "joint"; readonly values: MatrixRows; readonly probabilities: readonly number[] }
  | { readonly process: "modulated"; readonly transitions: MatrixRows; readonly counts: readonly DistributionSpec[] }
  | { readonly process: "on-off"; readonly sources: number; readonly burst: number; readonly rate: number }
  | { readonly process: "dbmap"; readonly matrices: readonly MatrixRows[] }
  | { readonly process: "renewal"; readonly interarrival: DistributionSpec }
  | { readonly process: "sessions"; readonly types: readonly SessionType[] }
  | TraceArrivals;

/** Batch (bulk) service. With only `threshold` and `max`, it is the general bulk service rule. */
export interface Batch {
  readonly max: number;
  readonly threshold: number;
  /** May use `n`. Always 0 in the event model. */
  readonly startProbability: Formula;
  readonly timeout?: number;
}

/** The N-, T- and D-policy, with set-up and shutdown (close-down) times. At least one of `n`, `t` and `work` is present. */
export interface Activation {
  readonly n?: number;
  readonly t?: number;
  /** In time at speed 1. Only the event model has it. */
  readonly work?: number;
  readonly setup?: DistributionSpec;
  readonly shutdown?: DistributionSpec;
}

/**
 * Server interruptions, driven by a Markov chain that starts in state 0. In state i the servers work in a slot with
 * probability `up[i]`. Bernoulli interruptions are a chain with one state.
 */
export interface Availability {
  readonly transitions: MatrixRows;
  readonly up: readonly number[];
}

export interface SlottedModel extends ModelBase {
  readonly kind: "slotted";
  readonly arrivals: SlottedArrivals;
  readonly classes?: Classes;
  readonly queue: {
    /** `custom` is the library's `discipline` option: an order of service that only the simulator can use. */
    readonly discipline: "fifo" | "lifo" | "random" | "priority" | "reservation" | "custom";
    /** Present exactly under `reservation`. */
    readonly reservations?: number;
    readonly capacity?: number;
  };
  readonly server: {
    readonly count: number;
    /** Varies with `n` only for a batch server, and by class only for any other. */
    readonly time: Timing | ByClass<Timing>;
    readonly batch?: Batch;
    readonly activation?: Activation;
    readonly availability?: Availability;
  };
}

/** A repeating pattern of slots; positions count from 0 and ascend. */
export interface StaticFrame {
  readonly length: number;
  readonly contention: readonly number[];
  readonly arrival: readonly number[];
}

export interface SpacedFrame {
  readonly length: number;
  readonly distance: number;
}

export type Access =
  | { readonly mechanism: "single" }
  | { readonly mechanism: "gated" | "free"; readonly frame?: SpacedFrame }
  /** Exactly one of `s` and `frame`. A fractional `s` gives `capacity` only. */
  | { readonly mechanism: "static"; readonly s?: number; readonly frame?: StaticFrame }
  | { readonly mechanism: "dynamic"; readonly s: number; readonly frame?: SpacedFrame };

export interface ContentionModel extends ModelBase {
  readonly kind: "contention";
  /** Absent exactly when `tree.work` is present. */
  readonly arrivals?: SlottedArrivals;
  readonly tree: {
    readonly branches: number;
    readonly order: "depth-first" | "breadth-first";
    readonly work?: readonly DistributionSpec[];
  };
  readonly access: Access;
}

export type EventArrivals =
  | EventProcess
  /** An independent process for each class. */
  | { readonly process: "per-class"; readonly streams: readonly ArrivalStream[] }
  | TraceArrivals;

export interface ArrivalStream {
  readonly arrivals: EventProcess;
  /** Customers per arrival. */
  readonly group?: DistributionSpec;
}

export type EventProcess =
  /** The interarrival time may use `customer`. */
  | { readonly process: "renewal"; readonly interarrival: Timing }
  /** The rate may use `system`. */
  | { readonly process: "poisson"; readonly rate: Formula; readonly scheduled?: Scheduled<{ rate: Formula }> }
  /** `switching` has a zero diagonal. */
  | { readonly process: "modulated"; readonly switching: MatrixRows; readonly rates: readonly number[] }
  | {
      readonly process: "finite";
      readonly sources: number;
      readonly idle: DistributionSpec;
      readonly excluding: "nobody" | "serving" | "system";
    }
  | { readonly process: "periodic"; readonly sources: number; readonly period: number };

/** What becomes of the work of a customer who is pre-empted: it is kept, done again, or drawn again. */
export type Preemption = "resume" | "restart" | "resample";

/** Each server works for a time drawn from `after`, is down for one drawn from `repair`, and so on. */
export interface Failures {
  readonly after: DistributionSpec;
  readonly repair: DistributionSpec;
  /** What counts towards `after`: all the time that the server is up, or only the time that it serves. */
  readonly clock: "calendar" | "busy";
}

/** A transient measurement, at one time or of one customer. Exactly one of the two is present. */
export interface Observation {
  readonly time?: number;
  readonly customer?: number;
}

export interface EventModel extends ModelBase {
  readonly kind: "event";
  readonly arrivals: EventArrivals;
  /** The scenario's `arrivals.batch`: customers per arrival. Under `per-class`, each stream has its own. */
  readonly group?: DistributionSpec;
  readonly classes?: Classes;
  readonly queue: {
    readonly discipline: "fifo" | "lifo" | "random" | "priority" | "shortest" | "round-robin" | "sharing" | "custom";
    /** Only under `custom`: the user's module is told each customer's work, and may order by it. */
    readonly usesWork?: true;
    /** Only under `priority`, `lifo` or `shortest`, and under the last only `resume`. */
    readonly preempt?: Preemption;
    /** Present exactly under `round-robin`: the time after which a service is cut off. */
    readonly quantum?: number;
    /** Only under `sharing` at one server, and only if they differ: the weight of each class. */
    readonly weights?: readonly number[];
    /** The waiting places. Under `sharing`, `system` is at most `server.count` plus this. */
    readonly capacity?: number;
    /** Balking: the probability that an arrival joins. May use `system`. */
    readonly join?: Formula | ByClass<Formula>;
    /** The workload limit: an arrival that finds this much work or more is refused. */
    readonly workLimit?: number;
    /** Retrials of refused customers. */
    readonly retry?: { readonly probability: number; readonly after: DistributionSpec };
    /** Reneging: the time after which a waiting customer leaves. A class without one never leaves. */
    readonly patience?: DistributionSpec | ByClass<DistributionSpec | undefined>;
    /** Present if columns of a trace give the patience. `patience` is then its distribution over the rows. */
    readonly patienceByRow?: Timing | ByClass<Timing | undefined>;
    /** Capacities are finite. `join` is 1 in an interval without balking. */
    readonly scheduled?: Scheduled<{ capacity: number; join: Formula | ByClass<Formula> }>;
  };
  readonly server: {
    /** Infinity for `unlimited`. */
    readonly count: number;
    /**
     * The service requirement, which is the service time at speed 1. May use `customer` or, for a batch server, `n`.
     */
    readonly time: Timing | ByClass<Timing>;
    /** May use `system`. It is 1 where there are `speeds`. */
    readonly speed: Formula;
    /** The speed of each of the `count` servers, fastest first. Present only if they differ. */
    readonly speeds?: readonly number[];
    readonly failures?: Failures;
    readonly clock?: number;
    readonly collisions: boolean;
    readonly batch?: Batch;
    readonly activation?: Activation;
    /** Counts are finite and may be 0; they never change with `failures`. Neither they nor `speed` do with `speeds`. */
    readonly scheduled?: Scheduled<{ count: number; speed: Formula; time: Timing | ByClass<Timing> }>;
  };
  /** Never with `schedule`. */
  readonly observe?: Observation;
  readonly schedule?: Schedule;
}

/** How one of several replicas, or of several stations, is chosen. */
export interface Balance {
  readonly rule: "random" | "round-robin" | "fewest";
  /** Only under `fewest`, and below the number of candidates: so many different ones are drawn and compared. */
  readonly sample?: number;
}

/** Where a customer goes. A station is given by its index. */
export type Route =
  | { readonly type: "exit" }
  /** `replica` is present only in a branch of `parallel: STATION`, which has no choice of replica. */
  | { readonly type: "station"; readonly station: number; readonly replica?: number }
  /** The probabilities are above 0. `exit` is the rest, or 0 if they sum to 1 within 1e-9. */
  | {
      readonly type: "chance";
      readonly stations: readonly number[];
      readonly probabilities: readonly number[];
      readonly exit: number;
      /** Always both. In an interval, a probability may be 0. */
      readonly scheduled?: Scheduled<{ probabilities: readonly number[]; exit: number }>;
    }
  | { readonly type: "among"; readonly stations: readonly number[]; readonly balance: Balance }
  /** A route for each class. That of a class that cannot get here is `exit`. */
  | { readonly type: "class"; readonly routes: readonly Route[] };

/** What a customer has to do, in order. */
export type Steps = readonly Step[];

export type Step = RouteStep | ToStep | ParallelStep;

/** Enter a station, and follow `next` from there until done. */
export interface RouteStep {
  readonly type: "route";
  readonly route: Route;
}

/** With `probability`, take `steps` so many `times`, each with its own attempts. */
export interface ToStep {
  readonly type: "to";
  readonly steps: Steps;
  /** Absent if it is 1, as is `times`. */
  readonly probability?: number;
  readonly times?: DistributionSpec;
  readonly timeout?: DistributionSpec;
  /** The attempts after the first; absent if there are none. */
  readonly retries?: number;
  /** Only with `retries`. May use `attempt`, the number of attempts that have failed. */
  readonly backoff?: Timing;
  /** Only with `timeout`: an attempt that times out vanishes. */
  readonly cancel?: true;
  readonly scheduled?: Scheduled<{ probability: number }>;
}

/** Take all branches at once, and go on when `need` of them have succeeded. */
export interface ParallelStep {
  readonly type: "parallel";
  readonly branches: readonly Steps[];
  readonly need: number;
  /** The branches that are left when the step succeeds or fails vanish. */
  readonly cancel?: true;
}

/** The classes into which one class may change. With the rest of the probability it stays as it is. */
export interface ClassChange {
  readonly classes: readonly number[];
  readonly probabilities: readonly number[];
}

/**
 * `queue` and `server` describe each replica. A value by class has an entry for every class: one that cannot get here
 * repeats the entry of one that can.
 */
export interface Station extends Pick<EventModel, "queue" | "server"> {
  readonly name: string;
  /** Present if there are two or more. */
  readonly replicas?: { readonly count: number; readonly balance: Balance };
  /** Only with `queue.capacity`. Without it, a customer who finds no room is refused. */
  readonly whenFull?: { readonly type: "block" } | { readonly type: "overflow"; readonly station: number };
  /** Never empty. */
  readonly calls?: Steps;
  /** For each class. */
  readonly becomes?: readonly ClassChange[];
  readonly next: Route;
}

/** In `arrivals`, `system` is the number in the whole network, and `idle` may be 0. */
export interface NetworkModel extends ModelBase, Pick<EventModel, "arrivals" | "group" | "schedule"> {
  readonly kind: "network";
  /** A class that only `becomes` makes comes after the others, and has a share or a Poisson rate of 0. */
  readonly classes?: Classes;
  /** For each class. */
  readonly paths: readonly Steps[];
  readonly stations: readonly Station[];
}

/** `model: event` with the key `chain`. */
export interface ChainModel extends ModelBase {
  readonly kind: "chain";
  /** `steps`: `matrix` holds transition probabilities. `continuous`: it holds rates, with a zero diagonal. */
  readonly time: "steps" | "continuous";
  readonly matrix: MatrixRows;
  /** The initial state, or the probability of each state. */
  readonly start: number | readonly number[];
  readonly observe?: { readonly time: number };
}
