/** What `npm run bench` times. A new workload is one line. */
import { exponential, fewestOf, fiveStations, mesh } from "./networks.js";
import { callCentreDay } from "./schedules.js";

/** The C program that has each baseline. */
export const BASELINES = {
  w1: "baseline",
  w2: "baseline",
  w3: "baseline",
  w4: "baseline-events",
  w5: "baseline-events",
};
export type Baseline = keyof typeof BASELINES;

export interface Workload {
  readonly name: string;
  /** A bundled name, the id of a case in validation/, or the scenario itself. */
  readonly scenario: string | object;
  readonly overrides?: readonly string[];
  /** Slots or time units, over all replications: enough for about five seconds, so that start-up does not count. */
  readonly time: number;
  /** The same model in C, and the largest allowed ratio of our CPU time to its. */
  readonly baseline?: { readonly name: Baseline; readonly atMost: number };
  /** The earlier workload that it is compared with; by default W1. */
  readonly against?: string;
  /** The least share of that one's visits a second. Outside a network, each customer is one visit. */
  readonly atLeast?: number;
}

export const W1: Workload = { name: "W1", scenario: "gi-gi-1", time: 6e8, baseline: { name: "w1", atMost: 1.5 } };

const servers = (count: number): string[] => [`server.count=${count}`, `rate=${0.3 * count}`];
const trunks = (count: number): string[] => [`servers=${count}`, `rate=${0.9 * count}`];
/** About `present` customers share the server. */
const sharing = (present: number): string[] => [
  "servers=1",
  "queue.discipline=sharing",
  "server.speed=system",
  `rate=${present}`,
];
/** One server at load 0.8. Each class has its own arrivals and its own work, whose means run from 0.5 to 1.5. */
function preemptivePriority(count: number): object {
  const byClass = (value: (index: number) => object): object =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`c${index}`, value(index)]));
  return {
    model: "event",
    arrivals: { classes: byClass(() => ({ process: "poisson", rate: 0.8 / count })) },
    queue: { discipline: "priority", preempt: "resume" },
    server: { time: byClass((index) => exponential(0.5 + index / (count - 1))) },
  };
}
/** One server at load 0.8. SRPT keeps its line short at any load, so a long one has to come as a group. */
const srpt = (group?: number): object => ({
  model: "event",
  arrivals: { process: "poisson", rate: 0.8 / (group ?? 1), batch: group },
  queue: { discipline: "shortest", preempt: "resume" },
  server: { time: exponential(1) },
});
/** Twice as many come as can be served, so that about `waiting` customers wait. */
const impatient = (waiting: number): object => ({
  model: "event",
  arrivals: { process: "poisson", rate: 2 },
  queue: { patience: exponential(waiting) },
  server: { time: exponential(1) },
});
/** Some batches fill, and others start at the timeout. */
const TIMED_BATCHES = {
  model: "event",
  arrivals: { process: "poisson", rate: 1 },
  server: { count: 2, time: exponential(8), batch: { max: 8, timeout: 6 } },
};
/** The share that is left where the cost grows with the logarithm of a size. */
const logarithmic = (small: number, large: number): number => Number((Math.log(small) / Math.log(large)).toFixed(2));
/** Equal costs, within the noise of a measurement. */
const NO_SLOWER = 0.8;
const HIGH_LOAD = "arrivals.count.mean=0.66";

// biome-ignore format: a table, one workload a row
export const WORKLOADS: readonly Workload[] = [
  W1,
  { name: "W2", scenario: "gi-gi-1", overrides: ["rate=0.003"], time: 1e10, baseline: { name: "w2", atMost: 0.1 } },
  { name: "W3", scenario: "mm10", time: 1e7, baseline: { name: "w3", atMost: 1.6 } },
  { name: "W4", scenario: "call-centre", overrides: ["measures=[abandonment]"], time: 4e8, baseline: { name: "w4", atMost: 1.6 } },
  { name: "W5", scenario: fiveStations(), time: 2e7, baseline: { name: "w5", atMost: 1.6 } },
  { name: "lifo", scenario: "gi-gi-1", overrides: ["queue.discipline=lifo"], time: 2e8 },
  { name: "random", scenario: "gi-gi-1", overrides: ["queue.discipline=random"], time: 2e8 },
  { name: "finite-buffer", scenario: "finite-buffer", time: 4e7 },
  { name: "priority", scenario: "priority-switch", time: 1.6e8, atLeast: 0.5 },
  { name: "priority, long queue", scenario: "priority-switch", overrides: [HIGH_LOAD], time: 1.6e8, against: "priority", atLeast: NO_SLOWER },
  { name: "reservation", scenario: "reservation-switch", time: 1.6e8, atLeast: 0.5 },
  { name: "reservation, long queue", scenario: "reservation-switch", overrides: [HIGH_LOAD], time: 1.6e8, against: "reservation", atLeast: NO_SLOWER },
  { name: "reservation, N = 1000", scenario: "reservation-switch", overrides: ["queue.reservations=1000"], time: 1.6e8, against: "reservation", atLeast: NO_SLOWER },
  { name: "NT", scenario: "nt-poisson-service", time: 2.5e8, atLeast: 0.5 },
  { name: "NT, n = 400", scenario: "nt-large", time: 3.3e8, against: "NT", atLeast: NO_SLOWER },
  { name: "batch", scenario: "batch-example", time: 1.6e8, atLeast: 0.5 },
  { name: "tree", scenario: "tree-static-s2", time: 6e7, atLeast: 0.25 },
  { name: "tree of 27", scenario: "tree-single-five", overrides: ["arrivals.count=27"], time: 1e6 },
  { name: "tree of 729", scenario: "tree-single-five", overrides: ["arrivals.count=729"], time: 5e4, against: "tree of 27", atLeast: logarithmic(27, 729) },
  { name: "sessions", scenario: "sessions-fig84-default", time: 2e8, atLeast: 0.33 },
  { name: "64 servers", scenario: "gi-gi-1", overrides: servers(64), time: 2.5e6, atLeast: 0.33 },
  { name: "4,096 servers", scenario: "gi-gi-1", overrides: servers(4096), time: 4e4, against: "64 servers", atLeast: logarithmic(64, 4096) },
  { name: "10,000 event servers", scenario: "mm10", overrides: trunks(10000), time: 3e3, against: "W3", atLeast: logarithmic(10, 10000) },
  { name: "10 sharing", scenario: "mm10", overrides: sharing(10), time: 1e6 },
  { name: "10,000 sharing", scenario: "mm10", overrides: sharing(10000), time: 1e3, against: "10 sharing", atLeast: logarithmic(10, 10000) },
  { name: "pre-emptive priority", scenario: preemptivePriority(2), time: 4e7, against: "W4", atLeast: 0.5 },
  { name: "1,000 classes", scenario: preemptivePriority(1000), time: 4e7, against: "pre-emptive priority", atLeast: logarithmic(2, 1000) },
  { name: "SRPT", scenario: srpt(), time: 4e7, against: "W4", atLeast: 0.5 },
  { name: "SRPT, groups of 10", scenario: srpt(10), time: 3e7, against: "SRPT" },
  { name: "SRPT, groups of 10,000", scenario: srpt(10000), time: 3e7, against: "SRPT, groups of 10", atLeast: logarithmic(10, 10000) },
  { name: "batch timeout", scenario: TIMED_BATCHES, time: 4e7, against: "W4", atLeast: 0.5 },
  { name: "10 impatient", scenario: impatient(10), time: 1.5e7, against: "W4" },
  { name: "10,000 impatient", scenario: impatient(10000), time: 1.5e7, against: "10 impatient", atLeast: logarithmic(10, 10000) },
  { name: "schedule", scenario: callCentreDay(48, 1800, 23.4, true), time: 4e8, against: "W4", atLeast: 0.8 },
  { name: "three tiers", scenario: "net-three-tier", time: 2e7, against: "W5", atLeast: 0.5 },
  { name: "balanced replicas", scenario: fiveStations(true), time: 2e7, against: "W5", atLeast: NO_SLOWER },
  { name: "10 stations", scenario: mesh(10), time: 1e7, against: "W5" },
  { name: "1,000 stations", scenario: mesh(1000), time: 1e5, against: "10 stations", atLeast: logarithmic(10, 1000) },
  { name: "10 replicas", scenario: fewestOf(10), time: 4e6, against: "W5" },
  { name: "1,000 replicas", scenario: fewestOf(1000), time: 4e4, against: "10 replicas", atLeast: logarithmic(10, 1000) },
];
