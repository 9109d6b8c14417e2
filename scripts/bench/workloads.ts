/** What `npm run bench` times. A new workload is one line. */

export interface Workload {
  readonly name: string;
  /** A bundled name, or the id of a case in validation/. */
  readonly scenario: string;
  readonly overrides?: readonly string[];
  /** Slots or time units, over all replications: enough for about five seconds, so that start-up does not count. */
  readonly time: number;
  /** The same model in baseline.c, and the largest allowed ratio of our CPU time to its. */
  readonly baseline?: { readonly name: "w1" | "w2" | "w3"; readonly atMost: number };
  /** The earlier workload that it is compared with; by default W1. */
  readonly against?: string;
  /** The least share of that one's customers a second. */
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
  { name: "patience", scenario: "call-centre", time: 1e8, against: "W3" },
  { name: "10 sharing", scenario: "mm10", overrides: sharing(10), time: 1e6 },
  { name: "10,000 sharing", scenario: "mm10", overrides: sharing(10000), time: 1e3, against: "10 sharing", atLeast: logarithmic(10, 10000) },
];
