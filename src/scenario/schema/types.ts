// Written by `npm run docs` from the schemas in this folder; do not edit.

/** A mapping whose keys are the user's own names. */
type ByName<Value> = { readonly [name: string]: Value };

/** Rules out the keys of the other forms that a value may take, so that a misspelt form does not pass for another. */
type Without<Keys extends string> = { readonly [Key in Keys]?: never };

/** A number or an expression. */
export type Numeric =
  | number
  | string;

/** A constant, or a distribution such as { dist: poisson, mean: 0.7 }. */
export type Distribution =
  | Numeric
  | ConstantDistribution
  | BernoulliDistribution
  | BinomialDistribution
  | PoissonDistribution
  | GeometricDistribution
  | NegativeBinomialDistribution
  | IntegersDistribution
  | PmfDistribution
  | ExponentialDistribution
  | ErlangDistribution
  | GammaDistribution
  | LognormalDistribution
  | WeibullDistribution
  | ParetoDistribution
  | TriangularDistribution
  | NormalDistribution
  | PhaseTypeDistribution
  | EmpiricalDistribution
  | HyperexponentialDistribution
  | UniformDistribution
  | MixtureDistribution
  | BySizeDistribution
  | GroupTestDistribution;

/** A route, { to: ... }, { parallel: ... }, or a list of these, taken in order. */
export type Steps =
  | string
  | readonly Steps[]
  | Steps[]
  | (Among & Without<"to" | "probability" | "times" | "timeout" | "retries" | "backoff" | "cancel" | "parallel" | "need">)
  | (ByName<Numeric> & Without<"among" | "to" | "parallel">)
  | (ByName<string | Among | (ByName<Numeric> & Without<"among">)> & Without<"among" | "to" | "parallel">)
  | (ToStep & Without<"among" | "balance" | "sample" | "parallel" | "need">)
  | (ParallelStep & Without<"among" | "balance" | "sample" | "to" | "probability" | "times" | "timeout" | "retries" | "backoff">);

/** A station, exit, a probability for each of several stations, { among: [...] }, or a map by class. */
export type Route =
  | string
  | Among
  | (ByName<Numeric> & Without<"among">)
  | (ByName<string | Among | (ByName<Numeric> & Without<"among">)> & Without<"among">);

export interface SlottedScenario extends Common {
  /** Discrete time, divided into slots. @default "slotted" */
  readonly model?: "slotted";
  /** How customers arrive, such as { count: { dist: poisson, mean: 0.7 } }. */
  readonly arrivals: ModulatedSlottedArrivals | OnOffSlottedArrivals | DbmapSlottedArrivals | RenewalSlottedArrivals | SessionsSlottedArrivals | Trace | (IndependentSlottedArrivals & Without<"transitions" | "counts" | "sources" | "burst" | "rate" | "matrices" | "interarrival" | "types" | "file" | "sheet" | "time" | "gaps" | "where" | "from" | "to" | "interval" | "cumulative" | "times" | "columns" | "timeUnit" | "dateOrder" | "timeZone" | "durationFormat" | "decimal" | "class">);
  /** The queue: its discipline and capacity. */
  readonly queue?: SlottedQueue;
  /** The servers, such as { time: 1 }. */
  readonly server: SlottedServer;
}

export interface IntervalEstimate {
  /** The reference value. */
  readonly estimate: Numeric;
  /** The lower end of its interval. */
  readonly low: Numeric;
  /** The upper end of its interval. */
  readonly high: Numeric;
  /** Allowed so that an estimate of a result can be passed on whole; it is not used. */
  readonly reliable?: boolean;
}

export interface Run {
  /** The same scenario and seed give the same figures. @default 1 */
  readonly seed?: Numeric;
  /** The confidence level of every interval, 0.5 or more. @default 0.95 */
  readonly confidence?: Numeric;
  /** The target for the relative half-width of the intervals of delay.mean and the named measures. @default 0.01 */
  readonly precision?: Numeric;
  /** The number of customers or steps after which the run ends, even if it has not reached precision. @default 200000000 */
  readonly budget?: Numeric;
  /** The number of independent replications, from 2 to 10,000. */
  readonly replications?: Numeric;
  /** The time measured in each replication; turns precision off. */
  readonly length?: Numeric;
  /** The time discarded at the start of each replication. */
  readonly warmup?: Numeric;
  /** Whether control variates narrow the intervals, as they do by default. false gives the plain estimates. */
  readonly controls?: boolean;
  /** A rare event to estimate by importance splitting: a tail such as P(queue>100) or the measure loss. */
  readonly rare?: string;
}

export interface Range {
  /** The first value. */
  readonly from: Numeric;
  /** The last value, if the steps reach it. */
  readonly to: Numeric;
  /** The distance between values. Without it, find searches the real numbers. */
  readonly step?: Numeric;
}

export interface Table {
  /** A table in any format of a trace. The path is relative to the scenario. */
  readonly file: string;
  /** The sheet of an .xlsx workbook, by its name or by its number from 1. */
  readonly sheet?: string | number;
  /** The heading of the column for a parameter or key, such as { calls: Calls Offered }. */
  readonly columns?: ByName<string>;
  /** The decimal mark, where the file does not show it. */
  readonly decimal?: "point" | "comma";
  /** What a duration such as 03:20 means. */
  readonly durationFormat?: "hh:mm" | "mm:ss";
}

export interface Plot {
  /** The x axis: a parameter, a swept key, a measure, load or the word variant; by default the first swept key. */
  readonly x?: string;
  /** The y axis: one or more measures. @default "delay.mean" */
  readonly y?: readonly string[] | string;
  /** Whether the y axis is logarithmic. @default false */
  readonly log?: boolean;
  /** The words to show for x or for a measure of y, such as { delay.mean: Mean response time }. */
  readonly labels?: ByName<string>;
}

export interface Find {
  /** The parameters or dotted keys to choose, each with a list or { from, to, step }. */
  readonly vary: ByName<VariedRange | readonly unknown[] | Numeric>;
  /** The objective to minimise: an expression over parameters and measures. */
  readonly minimise?: string;
  /** The objective to maximise: an expression over parameters and measures. */
  readonly maximise?: string;
  /** The same as minimise. */
  readonly minimize?: string;
  /** The same as maximise. */
  readonly maximize?: string;
  /** The constraints that must be met, such as answeredWithin(20s) >= 0.8. */
  readonly subjectTo?: readonly string[] | string;
}

export interface VariedRange extends Range {
  /** Chooses a value for each interval of the schedule. */
  readonly each?: "interval";
}

export interface IndependentSlottedArrivals {
  /** The numbers of arrivals in different slots are independent and identically distributed. @default "independent" */
  readonly process?: "independent";
  /** Arrivals per slot, such as { dist: poisson, mean: 0.7 }. */
  readonly count?: Distribution;
  /** The classes, highest priority first: a share for each, a { count } for each, or a list of names to go with joint. */
  readonly classes?: ByName<Numeric | ClassCount> | readonly string[];
  /** The joint distribution of the arrivals of all classes in a slot; in place of count. */
  readonly joint?: Joint;
}

export interface ConstantDistribution {
  /** Deterministic. A bare number means the same. */
  readonly dist: "constant";
  /** The value. */
  readonly value: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface BernoulliDistribution {
  /** 0 or 1. */
  readonly dist: "bernoulli";
  /** The probability of a success; or give mean. */
  readonly p?: Numeric;
  /** The mean; or give p. */
  readonly mean?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface BinomialDistribution {
  /** The number of successes in independent trials. */
  readonly dist: "binomial";
  /** The number of trials. */
  readonly trials: Numeric;
  /** The probability of a success; or give mean. */
  readonly p?: Numeric;
  /** The mean, shift included; or give p. */
  readonly mean?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface PoissonDistribution {
  /** Poisson on 0, 1, ... */
  readonly dist: "poisson";
  /** The mean of the value drawn, shift included. */
  readonly mean: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface GeometricDistribution {
  /** Geometric on 0, 1, ...; with shift 1, on 1, 2, ... */
  readonly dist: "geometric";
  /** The mean of the value drawn, shift included. */
  readonly mean: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface NegativeBinomialDistribution {
  /** Negative binomial on 0, 1, ..., which is more variable than Poisson. */
  readonly dist: "negative-binomial";
  /** The mean of the value drawn, shift included. */
  readonly mean: Numeric;
  /** The coefficient of variation (standard deviation / mean), shift included; or give sd. */
  readonly cv?: Numeric;
  /** The standard deviation, in place of cv. */
  readonly sd?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface IntegersDistribution {
  /** Uniform on the integers from min to max. */
  readonly dist: "integers";
  /** The smallest value, before the shift. */
  readonly min: Numeric;
  /** The largest value, before the shift. */
  readonly max: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface PmfDistribution {
  /** A probability mass function: listed values, each with its probability. */
  readonly dist: "pmf";
  /** The values. */
  readonly values: readonly Numeric[];
  /** The probability of each entry; they sum to 1. */
  readonly probabilities: readonly Numeric[];
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface ExponentialDistribution {
  /** Exponential. */
  readonly dist: "exponential";
  /** The mean, shift included; or give rate. */
  readonly mean?: Numeric;
  /** The rate: 1 / the mean before the shift. */
  readonly rate?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface ErlangDistribution {
  /** A sum of independent exponential phases with equal means. */
  readonly dist: "erlang";
  /** The number of phases. */
  readonly phases: Numeric;
  /** The mean of the value drawn, shift included. */
  readonly mean: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface GammaDistribution {
  /** Gamma. */
  readonly dist: "gamma";
  /** The mean, shift included. */
  readonly mean?: Numeric;
  /** The coefficient of variation (standard deviation / mean), shift included; or give sd. */
  readonly cv?: Numeric;
  /** The standard deviation, in place of cv. */
  readonly sd?: Numeric;
  /** With scale or mean, in place of cv. */
  readonly shape?: Numeric;
  /** The mean before the shift, over the shape. */
  readonly scale?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface LognormalDistribution {
  /** Lognormal. */
  readonly dist: "lognormal";
  /** The mean, shift included. */
  readonly mean?: Numeric;
  /** The coefficient of variation (standard deviation / mean), shift included; or give sd. */
  readonly cv?: Numeric;
  /** The standard deviation, in place of cv. */
  readonly sd?: Numeric;
  /** The median, before the shift; with one of p90, p95 and p99, in place of mean and cv. */
  readonly p50?: Numeric;
  /** The same as p50. */
  readonly median?: Numeric;
  /** The 90th percentile, before the shift. */
  readonly p90?: Numeric;
  /** The 95th percentile, before the shift. */
  readonly p95?: Numeric;
  /** The 99th percentile, before the shift. */
  readonly p99?: Numeric;
  /** The mean of the logarithm, in the scenario's unit; with sigma, in place of mean and cv. */
  readonly mu?: Numeric;
  /** The standard deviation of the logarithm. */
  readonly sigma?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface WeibullDistribution {
  /** Weibull: P(X > t) = exp(-(t / scale)^shape). */
  readonly dist: "weibull";
  /** The mean, shift included. */
  readonly mean?: Numeric;
  /** The coefficient of variation (standard deviation / mean), shift included; or give sd. */
  readonly cv?: Numeric;
  /** The standard deviation, in place of cv. */
  readonly sd?: Numeric;
  /** With scale or mean, in place of cv. */
  readonly shape?: Numeric;
  /** The value that 1 draw in e exceeds, before the shift. */
  readonly scale?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface ParetoDistribution {
  /** Pareto: P(X > t) = (min / t)^shape. Moments of the order shape and above are infinite. */
  readonly dist: "pareto";
  /** The power at which the tail falls. */
  readonly shape: Numeric;
  /** The smallest value, before the shift; or give mean. */
  readonly min?: Numeric;
  /** The mean, shift included; or give min. */
  readonly mean?: Numeric;
  /** With min: the largest value, before the shift, which makes it the bounded Pareto distribution. */
  readonly max?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface TriangularDistribution {
  /** Triangular, from three estimates. */
  readonly dist: "triangular";
  /** The smallest value, before the shift. */
  readonly min: Numeric;
  /** The likeliest value, before the shift. */
  readonly mode: Numeric;
  /** The largest value, before the shift. */
  readonly max: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface NormalDistribution {
  /** Normal, with values below 0 drawn again. */
  readonly dist: "normal";
  /** The mean before the values below 0 are cut off, and before the shift. */
  readonly mean: Numeric;
  /** The standard deviation before the cut. */
  readonly sd: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface PhaseTypeDistribution {
  /** The time until a Markov chain leaves its phases. */
  readonly dist: "phase-type";
  /** The probability of starting in each phase; they sum to 1. */
  readonly initial: readonly Numeric[];
  /** The sub-generator: the rates between phases, with minus the rate of leaving each on the diagonal. */
  readonly rates: readonly (readonly Numeric[])[];
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface EmpiricalDistribution {
  /** Measured values, each equally likely. */
  readonly dist: "empirical";
  /** The values; or give file. */
  readonly values?: readonly Numeric[];
  /** A table that holds the values, in any format of a trace, relative to the scenario. */
  readonly file?: string;
  /** The sheet of an .xlsx workbook, by its name or by its number from 1. */
  readonly sheet?: string | number;
  /** The column of values, or a difference such as ended - started. A file with one column needs none. */
  readonly column?: string;
  /** The unit of the numbers in that column, such as ms; by default the scenario's unit. */
  readonly timeUnit?: string;
  /** The rows to keep: { column: value }, a list of values for a column, or a comparison such as talk > 0. */
  readonly where?: string | ByName<string | number | boolean | readonly (string | number | boolean)[]> | readonly (string | ByName<string | number | boolean | readonly (string | number | boolean)[]>)[];
  /** The order of day, month and year in a date such as 03/04/24. */
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  /** The place whose clocks the timestamps show, such as Europe/Berlin. */
  readonly timeZone?: string;
  /** What a duration such as 03:20 means. */
  readonly durationFormat?: "hh:mm" | "mm:ss";
  /** The decimal mark, for a file in which 1,234 could mean 1234 or 1.234. */
  readonly decimal?: "point" | "comma";
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface HyperexponentialDistribution {
  /** A mixture of exponentials. */
  readonly dist: "hyperexponential";
  /** The mean of each branch, before the shift. */
  readonly means?: readonly Numeric[];
  /** The probability of each branch. */
  readonly probabilities?: readonly Numeric[];
  /** With cv, in place of means: two branches with balanced means. */
  readonly mean?: Numeric;
  /** The coefficient of variation; at least 1. */
  readonly cv?: Numeric;
  /** The standard deviation, in place of cv. */
  readonly sd?: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface UniformDistribution {
  /** Uniform on the real numbers from min to max. */
  readonly dist: "uniform";
  /** The smallest value, before the shift. */
  readonly min: Numeric;
  /** The largest value, before the shift. */
  readonly max: Numeric;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface MixtureDistribution {
  /** One of several distributions, chosen at random. */
  readonly dist: "mixture";
  /** The distributions. */
  readonly of: readonly Distribution[];
  /** The relative weight of each. */
  readonly weights: readonly Numeric[];
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface BySizeDistribution {
  /** A service time for each range of batch sizes. */
  readonly dist: "by-size";
  /** The distributions. */
  readonly of: readonly Distribution[];
  /** The largest batch size for each distribution, increasing; 1, 2, ... by default. */
  readonly sizes?: readonly Numeric[];
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface GroupTestDistribution {
  /** Group testing: the time to screen a batch for bad items. */
  readonly dist: "group-test";
  /** Which tests are made. */
  readonly policy: "individual" | "incomplete" | "group-individual" | "group-subgroup";
  /** The probability that an item is bad. @default 0 */
  readonly prevalence?: Numeric;
  /** The time of one test. @default 1 */
  readonly testTime?: Distribution;
  /** Added to every draw; 0 by default. */
  readonly shift?: Numeric;
}

export interface ClassCount {
  /** The arrivals of this class per slot. */
  readonly count: Distribution;
}

export interface Joint {
  /** The possible arrivals in a slot: each row has a count for each class. */
  readonly values: readonly (readonly Numeric[])[];
  /** The probability of each row. */
  readonly probabilities: readonly Numeric[];
}

export interface ModulatedSlottedArrivals {
  /** Markov-modulated arrivals: the count depends on the state of a Markov chain, which starts in state 0. */
  readonly process: "modulated";
  /** The transition probabilities per slot; each row sums to 1. */
  readonly transitions: readonly (readonly Numeric[])[];
  /** Arrivals per slot: a distribution for each state. */
  readonly counts: readonly Distribution[];
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface OnOffSlottedArrivals {
  /** Independent sources that send one customer per slot while on. */
  readonly process: "on-off";
  /** The number of sources. @default 1 */
  readonly sources?: Numeric;
  /** The mean number of slots that a source stays on. */
  readonly burst: Numeric;
  /** The mean arrivals per slot of all sources together. */
  readonly rate: Numeric;
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface DbmapSlottedArrivals {
  /** A discrete-time batch Markovian arrival process (D-BMAP). */
  readonly process: "dbmap";
  /** D0, D1, ...: Dn[i][j] is the probability of n arrivals and a step from i to j. */
  readonly matrices: readonly (readonly (readonly Numeric[])[])[];
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface RenewalSlottedArrivals {
  /** A renewal process: independent interarrival times. */
  readonly process: "renewal";
  /** The interarrival time in slots; 0 means the same slot. */
  readonly interarrival: Distribution;
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface SessionsSlottedArrivals {
  /** Session-based (train) arrivals: each session sends packets in consecutive slots. */
  readonly process: "sessions";
  /** The types of session, each with starts and length. */
  readonly types: readonly SessionType[];
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface SessionType {
  /** A label, as in sessionDelay[web]. */
  readonly name?: string;
  /** New sessions per slot. */
  readonly starts: Distribution;
  /** The number of slots that a session lasts, at least 1. */
  readonly length: Distribution;
  /** The packets that a session sends in a slot, at least 1. @default 1 */
  readonly bandwidth?: Distribution;
}

export interface Trace {
  /** Measured arrivals, replayed once from an empty system. */
  readonly process: "trace";
  /** A log of the arrivals: CSV, JSON, an access log or .xlsx. The path is relative to the scenario. */
  readonly file?: string;
  /** The sheet of an .xlsx workbook, by its name or by its number from 1. */
  readonly sheet?: string | number;
  /** The column of arrival times: timestamps, or numbers in the scenario's unit. A list such as [date, time] joins columns. */
  readonly time?: string | readonly string[];
  /** The column of times between arrivals, in place of time. */
  readonly gaps?: string;
  /** The rows to keep: { column: value }, a list of values for a column, or a comparison such as talk > 0. */
  readonly where?: string | ByName<string | number | boolean | readonly (string | number | boolean)[]> | readonly (string | ByName<string | number | boolean | readonly (string | number | boolean)[]>)[];
  /** Leaves out the rows before this time: a time of the log, or a length such as 10min. */
  readonly from?: Numeric;
  /** Leaves out the rows at this time and after it. */
  readonly to?: Numeric;
  /** The column that says how many arrive in each row's interval, at random times; or 1 for one a row. */
  readonly count?: string | 1;
  /** With count, the length of a row's interval; next for until the next row; 0 if they arrive together. */
  readonly interval?: Numeric;
  /** Whether the column in count is a running total. */
  readonly cumulative?: boolean;
  /** The arrival times of a short trace, in place of file. */
  readonly times?: readonly Numeric[];
  /** Variables for server.time and queue.patience. With file, each names a column; with times, each is a list of values. */
  readonly columns?: ByName<string | readonly Numeric[]>;
  /** Stretches time so that the trace has this mean rate. */
  readonly rate?: Numeric;
  /** The unit of the column of times, such as ms; d for a spreadsheet's dates; hh:mm or mm:ss for 09:05. */
  readonly timeUnit?: string;
  /** The order of day, month and year in a date such as 03/04/24. */
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  /** The place whose clocks the timestamps show, such as Europe/Berlin. */
  readonly timeZone?: string;
  /** What a duration such as 03:20 means. */
  readonly durationFormat?: "hh:mm" | "mm:ss";
  /** The decimal mark, for a file in which 1,234 could mean 1234 or 1.234. */
  readonly decimal?: "point" | "comma";
  /** The classes, highest priority first: a share for each, or a list of names to go with class. */
  readonly classes?: ByName<Numeric> | readonly (string | number)[];
  /** The name of the column that holds each row's class. With times, it may be the list of their classes. */
  readonly class?: string | readonly (string | number)[];
}

export interface SlottedQueue {
  /** The queue discipline: who is served next. Priority is non-pre-emptive. @default "fifo" */
  readonly discipline?: "fifo" | "lifo" | "random" | "priority" | "reservation";
  /** Under reservation, the number of places reserved for the high-priority class; 1 by default. */
  readonly reservations?: Numeric;
  /** The number of waiting places, not counting those in service; unlimited by default. */
  readonly capacity?: Numeric;
}

export interface SlottedServer {
  /** The number of servers. @default 1 */
  readonly count?: Numeric;
  /** The service time in whole slots, at least 1. A batch server may use the variable n, and any other a map by class. */
  readonly time: Distribution | (ByName<Distribution> & Without<"dist">);
  /** Batch (bulk) service: serve several customers together. */
  readonly batch?: SlottedBatch;
  /** Vacations: switch off when the system empties, and on by the N-policy (n), the T-policy (t) or the NT-policy (both). */
  readonly activation?: Activation;
  /** Server interruptions: the probability that the servers work in a slot, or a Markov chain with one for each state. Service pauses in the other slots. */
  readonly availability?: Numeric | MarkovAvailability;
}

export interface SlottedBatch extends EventBatch {
  /** The probability per slot of starting below the threshold; may use the variable n. @default 0 */
  readonly startProbability?: Numeric;
}

export interface Activation {
  /** N-policy: switch on once this many customers wait. */
  readonly n?: Numeric;
  /** T-policy: switch on once the oldest customer has waited this long. */
  readonly t?: Numeric;
  /** The set-up time, from switching on to the first service. */
  readonly setup?: Distribution;
  /** The close-down time, from switching off until the server can switch on again. */
  readonly shutdown?: Distribution;
}

export interface MarkovAvailability {
  /** The transition probabilities per slot of the availability chain, which starts in state 0. */
  readonly transitions: readonly (readonly Numeric[])[];
  /** For each state, the probability that the servers work in a slot. */
  readonly up: readonly Numeric[];
}

export interface ContentionScenario extends Common {
  /** Requests share a channel, and trees resolve their collisions. */
  readonly model: "contention";
  /** How requests arrive, such as { count: { dist: poisson, mean: 0.7 } }. */
  readonly arrivals?: ModulatedSlottedArrivals | OnOffSlottedArrivals | DbmapSlottedArrivals | RenewalSlottedArrivals | SessionsSlottedArrivals | Trace | (IndependentSlottedArrivals & Without<"transitions" | "counts" | "sources" | "burst" | "rate" | "matrices" | "interarrival" | "types" | "file" | "sheet" | "time" | "gaps" | "where" | "from" | "to" | "interval" | "cumulative" | "times" | "columns" | "timeUnit" | "dateOrder" | "timeZone" | "durationFormat" | "decimal" | "class">);
  /** How a collision is resolved. */
  readonly tree?: Tree;
  /** When new requests may be sent, such as { mechanism: gated }. */
  readonly access: Access;
  /** Where the contention slots lie among data slots. */
  readonly frame?: (StaticFrame & Without<"distance">) | (SpacedFrame & Without<"contention" | "arrival">);
}

export interface Tree {
  /** The branching degree of the tree: the number of mini-slots in a slot, at least 2. @default 3 */
  readonly branches?: Numeric;
  /** The order in which collisions are resolved. @default "depth-first" */
  readonly order?: "depth-first" | "breadth-first";
  /** For dynamic access, in place of arrivals: the number of slots that a new tree needs after 0, 1, ..., s resolution slots. */
  readonly work?: readonly Distribution[];
}

export interface Access {
  /** When new requests may be sent: gated, free, static, dynamic or single. */
  readonly mechanism: "gated" | "free" | "static" | "dynamic" | "single";
  /** For static and dynamic access: the number of resolution slots between arrival slots. */
  readonly s?: Numeric;
}

export interface StaticFrame {
  /** The number of slots in the repeating pattern. */
  readonly length: Numeric;
  /** The positions of the contention slots, from 0. */
  readonly contention: readonly Numeric[];
  /** The positions of the contention slots that are arrival slots. */
  readonly arrival: readonly Numeric[];
}

export interface SpacedFrame {
  /** The mean number of slots per contention slot. */
  readonly length: Numeric;
  /** The distance from a contention slot to a resolution slot that follows it; length by default. */
  readonly distance?: Numeric;
}

export interface EventScenario extends Common {
  /** Continuous time, simulated event by event. */
  readonly model: "event";
  /** How customers arrive, such as { process: poisson, rate: 0.7 }. */
  readonly arrivals: PoissonEventArrivals | ModulatedEventArrivals | FiniteEventArrivals | PeriodicEventArrivals | Trace | (RenewalEventArrivals & Without<"rate" | "switching" | "rates" | "sources" | "idle" | "excluding" | "period" | "file" | "sheet" | "time" | "gaps" | "where" | "from" | "to" | "count" | "interval" | "cumulative" | "times" | "columns" | "timeUnit" | "dateOrder" | "timeZone" | "durationFormat" | "decimal" | "class">) | (IndependentClasses & Without<"process" | "interarrival" | "batch" | "rate" | "switching" | "rates" | "sources" | "idle" | "excluding" | "period" | "file" | "sheet" | "time" | "gaps" | "where" | "from" | "to" | "count" | "interval" | "cumulative" | "times" | "columns" | "timeUnit" | "dateOrder" | "timeZone" | "durationFormat" | "decimal" | "class">);
  /** The queue: its discipline, and which customers are admitted and stay. */
  readonly queue?: EventQueue;
  /** The servers, such as { time: 1 }. */
  readonly server: EventServer;
  /** Transient analysis: measure at one time, or one customer, instead of the steady state. */
  readonly observe?: Observe;
  /** Load that changes over time: intervals, and values for each. */
  readonly schedule?: Schedule;
}

export interface RenewalEventArrivals extends RenewalClassArrivals {
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface PoissonEventArrivals extends PoissonClassArrivals {
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface ModulatedEventArrivals extends ModulatedClassArrivals {
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface FiniteEventArrivals extends FiniteClassArrivals {
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface PeriodicEventArrivals extends PeriodicClassArrivals {
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface IndependentClasses {
  /** An independent arrival process for each class, highest priority first: { high: { process: ... }, ... }. */
  readonly classes: ByName<PoissonClassArrivals | ModulatedClassArrivals | FiniteClassArrivals | PeriodicClassArrivals | (RenewalClassArrivals & Without<"rate" | "switching" | "rates" | "sources" | "idle" | "excluding" | "period">)>;
}

export interface RenewalClassArrivals {
  /** A renewal process: independent interarrival times. @default "renewal" */
  readonly process?: "renewal";
  /** The time to the next arrival; may use the variable customer. */
  readonly interarrival: Distribution;
  /** Batch arrivals: the number of customers that arrive together, at least 1. */
  readonly batch?: Distribution;
}

export interface PoissonClassArrivals {
  /** A Poisson process. */
  readonly process: "poisson";
  /** Arrivals, or groups, per unit of time; may use the variable system. */
  readonly rate: Numeric;
  /** Batch arrivals: the number of customers that arrive together, at least 1. */
  readonly batch?: Distribution;
}

export interface ModulatedClassArrivals {
  /** A Markov-modulated Poisson process (MMPP): the rate follows a Markov chain, which starts in state 0. */
  readonly process: "modulated";
  /** The transition rates between the states; the diagonal is ignored. */
  readonly switching: readonly (readonly Numeric[])[];
  /** The arrival rate in each state. */
  readonly rates: readonly Numeric[];
  /** Batch arrivals: the number of customers that arrive together, at least 1. */
  readonly batch?: Distribution;
}

export interface FiniteClassArrivals {
  /** A finite population (the Engset or machine-repair model): a source is idle, sends one customer, and is idle again once that customer has left. */
  readonly process: "finite";
  /** The number of sources. */
  readonly sources: Numeric;
  /** The time that a source stays idle (its think time). */
  readonly idle: Distribution;
  /** Which customers keep their source from sending: all in the system, only those in service, or none. @default "system" */
  readonly excluding?: "nobody" | "serving" | "system";
}

export interface PeriodicClassArrivals {
  /** Sources that each send once per period, at a random phase, as in the nD/D/1 queue. */
  readonly process: "periodic";
  /** The number of sources. */
  readonly sources: Numeric;
  /** The time between two arrivals of one source. */
  readonly period: Numeric;
  /** Batch arrivals: the number of customers that arrive together, at least 1. */
  readonly batch?: Distribution;
}

export interface EventQueue {
  /** The queue discipline: who is served next. Under shortest it is the customer with the least work left, and sharing is processor sharing. @default "fifo" */
  readonly discipline?: "fifo" | "lifo" | "random" | "priority" | "shortest" | "round-robin" | "sharing";
  /** Under priority, lifo or shortest, an arrival may displace a customer in service, whose work is then kept (resume), done again (restart) or drawn again (resample). */
  readonly preempt?: "none" | "resume" | "restart" | "resample";
  /** Under round-robin, the time after which a service is cut off. */
  readonly quantum?: Numeric;
  /** Under sharing at one server, the weight of a customer of each class; 1 by default. */
  readonly weights?: ByName<Numeric>;
  /** The number of waiting places, not counting those in service; unlimited by default. */
  readonly capacity?: Numeric;
  /** Balking: the probability that an arrival joins; may use the variable system, and may be a map by class. */
  readonly join?: Numeric | ByName<Numeric>;
  /** The workload limit: an arrival that finds this much work or more is refused. */
  readonly workLimit?: Numeric;
  /** Retrials: a refused customer may enter an orbit and try again. */
  readonly retry?: Retry;
  /** Reneging (abandonment): how long a customer waits before leaving for good; may be a map by class, or use the columns of a trace. */
  readonly patience?: Distribution | (ByName<Distribution> & Without<"dist">);
}

export interface Retry {
  /** The probability that a refusal leads to another attempt. */
  readonly probability: Numeric;
  /** The time until that attempt. */
  readonly after: Distribution;
}

export interface EventServer {
  /** The number of servers, or unlimited. With a list of speeds, its length. @default 1 */
  readonly count?: Numeric;
  /** The work: the service time at speed 1. A batch server may use the variable n, and any other the variable customer and a map by class. */
  readonly time: Distribution | (ByName<Distribution> & Without<"dist">);
  /** The work that a busy server does per unit of time; may use the variable system, or be a list with a speed for each server. @default 1 */
  readonly speed?: Numeric | readonly Numeric[];
  /** Breakdowns: each server fails and is repaired, and its customer then resumes. */
  readonly failures?: Failures;
  /** Services start only at multiples of this time. */
  readonly clock?: Numeric;
  /** Whether services that overlap all fail, as in ALOHA. @default false */
  readonly collisions?: boolean;
  /** Batch (bulk) service: serve several customers together. */
  readonly batch?: EventBatch;
  /** Vacations: switch off when the system empties, and on by the N-policy (n), the T-policy (t) or the D-policy (work), whichever is met first. */
  readonly activation?: EventActivation;
}

export interface Failures {
  /** The time from a repair to the next failure. */
  readonly after: Distribution;
  /** The time that a server is down. */
  readonly repair: Distribution;
  /** What counts towards after: all the time that the server is up (calendar), or only the time that it serves (busy). @default "calendar" */
  readonly clock?: "calendar" | "busy";
}

export interface EventBatch {
  /** The largest number of customers served together. */
  readonly max: Numeric;
  /** The number of customers needed to start a batch; by default 1, or max if there is a timeout. */
  readonly threshold?: Numeric;
  /** Start below the threshold once the oldest customer has waited this long; may be unlimited. */
  readonly timeout?: Numeric;
}

export interface EventActivation extends Activation {
  /** D-policy: switch on once the work of the waiting customers adds up to this much. */
  readonly work?: Numeric;
}

export interface Observe {
  /** Measure at this time. */
  readonly time?: Numeric;
  /** Measure this customer alone, counting from 0. */
  readonly customer?: Numeric;
}

export interface Schedule {
  /** The length of an interval, or a list with one for each. */
  readonly step?: Numeric | readonly Numeric[];
  /** For each name, a list with a value for each interval, or an expression in time. */
  readonly values?: ByName<readonly Numeric[] | Numeric>;
  /** A table with a row for each interval and a column for each name. A column of times gives the step. */
  readonly file?: string;
  /** The sheet of an .xlsx workbook, by its name or by its number from 1. */
  readonly sheet?: string | number;
  /** The heading of the column for a parameter or key, such as { calls: Calls Offered }. */
  readonly columns?: ByName<string>;
  /** The decimal mark, where the file does not show it. */
  readonly decimal?: "point" | "comma";
  /** What a duration such as 03:20 means. */
  readonly durationFormat?: "hh:mm" | "mm:ss";
  /** For a file with several rows for each interval: the heading of the column that tells them apart. */
  readonly splitBy?: string;
  /** For file: the order of day, month and year in a date such as 01/02/25. */
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  /** The place whose clocks the timestamps show, such as Europe/Berlin. */
  readonly timeZone?: string;
  /** The whole span, a whole number of steps, where no list settles it. */
  readonly length?: Numeric;
  /** The clock time of the first interval, such as 08:00, for the labels. */
  readonly start?: string;
  /** A name for each interval, in place of its time. */
  readonly labels?: readonly (string | number)[];
  /** The number of customers present at the start. */
  readonly backlog?: Numeric;
  /** Whether the schedule repeats for ever, in place of one pass from an empty system. @default false */
  readonly repeat?: boolean;
}

export interface NetworkScenario extends Common {
  /** Several stations in continuous time; stations implies it. @default "network" */
  readonly model?: "network";
  /** How customers arrive and what they do, such as { process: poisson, rate: 0.7, path: [app, db] }. */
  readonly arrivals: PoissonNetworkArrivals | ModulatedNetworkArrivals | FiniteNetworkArrivals | PeriodicNetworkArrivals | TraceNetworkArrivals | (RenewalNetworkArrivals & Without<"rate" | "switching" | "rates" | "sources" | "idle" | "excluding" | "period" | "file" | "sheet" | "time" | "gaps" | "where" | "from" | "to" | "count" | "interval" | "cumulative" | "times" | "columns" | "timeUnit" | "dateOrder" | "timeZone" | "durationFormat" | "decimal" | "class">) | (NetworkClasses & Without<"process" | "interarrival" | "batch" | "rate" | "switching" | "rates" | "sources" | "idle" | "excluding" | "period" | "file" | "sheet" | "time" | "gaps" | "where" | "from" | "to" | "count" | "interval" | "cumulative" | "times" | "columns" | "timeUnit" | "dateOrder" | "timeZone" | "durationFormat" | "decimal" | "class">);
  /** The stations by name, such as { app: { server: { time: 1 } } }. */
  readonly stations: ByName<Station>;
  /** Load that changes over time: intervals, and values for each. */
  readonly schedule?: Schedule;
}

export interface RenewalNetworkArrivals extends RenewalEventArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface Among {
  /** The stations to choose from. */
  readonly among: readonly string[];
  /** Load balancing: choose at random (the default), in turn, or where the fewest are present. */
  readonly balance?: "random" | "round-robin" | "fewest";
  /** Choose the fewest present among this many, which are drawn at random. */
  readonly sample?: Numeric;
}

export interface ToStep {
  /** The steps to take. */
  readonly to: Steps;
  /** The probability of taking them; otherwise they are skipped. */
  readonly probability?: Numeric;
  /** How many times they are taken; 1 by default. */
  readonly times?: Distribution;
  /** The time after which an attempt is given up. */
  readonly timeout?: Distribution;
  /** The largest number of attempts after the first; 0 by default. */
  readonly retries?: Numeric;
  /** The time from a failed attempt to the next; may use the variable attempt, which is 1 after the first. */
  readonly backoff?: Distribution;
  /** Whether an attempt that times out vanishes, instead of going on unseen. */
  readonly cancel?: boolean;
}

export interface ParallelStep {
  /** Fork and join: a list of branches, or a station for a branch to each of its replicas. */
  readonly parallel: string | readonly Steps[] | Steps[];
  /** The number of branches that must succeed; all by default. */
  readonly need?: Numeric;
  /** Whether the branches that are no longer needed vanish. */
  readonly cancel?: boolean;
}

export interface PoissonNetworkArrivals extends PoissonEventArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface ModulatedNetworkArrivals extends ModulatedEventArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface FiniteNetworkArrivals extends FiniteNetworkClassArrivals {
  /** The share of each class, highest priority first: { high: 0.2, low: 0.8 }. */
  readonly classes?: ByName<Numeric>;
}

export interface PeriodicNetworkArrivals extends PeriodicEventArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface TraceNetworkArrivals extends Trace {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface NetworkClasses {
  /** An independent arrival process for each class, highest priority first. Each may have its own path. */
  readonly classes: ByName<PoissonNetworkClassArrivals | ModulatedNetworkClassArrivals | FiniteNetworkClassArrivals | PeriodicNetworkClassArrivals | (RenewalNetworkClassArrivals & Without<"rate" | "switching" | "rates" | "sources" | "idle" | "excluding" | "period">)>;
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface RenewalNetworkClassArrivals extends RenewalClassArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface PoissonNetworkClassArrivals extends PoissonClassArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface ModulatedNetworkClassArrivals extends ModulatedClassArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface FiniteNetworkClassArrivals {
  /** A finite population (the Engset or machine-repair model): a source is idle, sends one customer, and is idle again once that customer has left. */
  readonly process: "finite";
  /** The number of sources. */
  readonly sources: Numeric;
  /** The time that a source stays idle (its think time). @default 0 */
  readonly idle?: Distribution;
  /** Which customers keep their source from sending: all in the system, only those in service, or none. @default "system" */
  readonly excluding?: "nobody" | "serving" | "system";
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface PeriodicNetworkClassArrivals extends PeriodicClassArrivals {
  /** The steps that a customer takes; by default, the first station. */
  readonly path?: Steps;
}

export interface Station {
  /** The queue of each replica, as in the event model. */
  readonly queue?: StationQueue;
  /** The servers of each replica, such as { count: 8, time: 1 }. */
  readonly server: EventServer;
  /** The number of separate copies, each with its own queue; 1 by default. */
  readonly replicas?: Numeric;
  /** Load balancing: choose at random (the default), in turn, or where the fewest are present. */
  readonly balance?: "random" | "round-robin" | "fewest";
  /** Choose the fewest present among this many, which are drawn at random. */
  readonly sample?: Numeric;
  /** The steps that a customer takes after its service, while it holds the server. */
  readonly calls?: Steps;
  /** A change of class before routing, such as { draft: review, proof: { draft: 0.3 } }. */
  readonly becomes?: ByName<string | ByName<Numeric>>;
  /** Where a customer goes afterwards; by default it is done. */
  readonly next?: Route;
}

export interface StationQueue extends EventQueue {
  /** What happens if capacity is used up: refuse (the default), block, or a station to overflow to. */
  readonly whenFull?: string;
}

export interface ChainScenario extends Common {
  /** Continuous time, simulated event by event. */
  readonly model: "event";
  /** A plain Markov chain, in place of arrivals, queue and server. */
  readonly chain: Chain;
  /** Transient analysis: measure at one time, or one customer, instead of the steady state. */
  readonly observe?: Observe;
}

export interface Chain {
  /** The transition probabilities per step; or give rates. */
  readonly transitions?: readonly (readonly Numeric[])[];
  /** The transition rates; the diagonal is ignored. */
  readonly rates?: readonly (readonly Numeric[])[];
  /** The initial state, counting from 0, or a list with the probability of each state. @default 0 */
  readonly start?: Numeric | readonly Numeric[];
}

export interface Common {
  /** The address of this schema, for editors. */
  readonly $schema?: string;
  /** A name for reports. */
  readonly title?: string;
  /** What the scenario is about. */
  readonly description?: string;
  /** The length of a slot or time unit: ns, us, ms, s, min, h, d, week, or such as 250us. @default "s" */
  readonly unit?: string;
  /** Named numbers, for use in any expression. */
  readonly parameters?: ByName<Numeric>;
  /** Measures to report beside the default ones, such as P(wait>40). */
  readonly measures?: readonly string[] | string;
  /** Measures computed from parameters and other measures. */
  readonly derived?: ByName<Numeric>;
  /** The quantities whose distribution is reported; system and delay by default. */
  readonly distributions?: readonly string[] | string;
  /** Reference values to compare the result with, by measure. */
  readonly expect?: ByName<Numeric | IntervalEstimate>;
  /** How the simulation is run. */
  readonly run?: Run;
  /** Parameters or dotted keys, each with a list or a range; every combination is run. */
  readonly sweep?: ByName<Range | readonly unknown[] | Numeric>;
  /** Named sets of changes to parameters or dotted keys, or a file with one set in each row; null removes a key. */
  readonly variants?: Table | readonly ByName<unknown>[] | string | (ByName<ByName<unknown> | string | null> & Without<"file">) | (ByName<ByName<unknown> | string | null> & { readonly file: ByName<unknown> | null });
  /** The variant that every other point is compared with; true means the first point. */
  readonly baseline?: string | number | boolean;
  /** The plot of a sweep. */
  readonly plot?: Plot;
  /** The optimisation problem that slotq find solves. */
  readonly find?: Find;
}
