/** The systems of the coverage study. Each names a variance, a quantile and a probability beside its default measures. */

const poisson = (mean: number): object => ({ dist: "poisson", mean });
const geometric = (mean: number): object => ({ dist: "geometric", shift: 1, mean });
const exponential = (mean: number): object => ({ dist: "exponential", mean });
const lognormal = (cv: number): object => ({ dist: "lognormal", mean: 1, cv });
/** One server that falls below the arrival rate from `from` customers on, and recovers beyond `to`. */
const thrashing = (from: number, to: number): object => ({
  model: "event",
  arrivals: { process: "poisson", rate: 0.5 },
  server: { time: exponential(1), speed: `max(0.35, min(1, ${from} - system), min(1, system - ${to}))` },
});
const W1 = { arrivals: { count: poisson(0.3) }, server: { time: geometric(3) } };
const queue = (rate: number, count = 1): object => ({
  model: "event",
  arrivals: { process: "poisson", rate },
  server: { count, time: exponential(1) },
});
/** Only the differences between the two variants are counted. */
const pair = (scenario: object, changed: object, measures: string[]): System["scenario"] => ({
  ...scenario,
  measures,
  variants: { given: {}, changed },
  baseline: "given",
});

export interface System {
  readonly title: string;
  readonly scenario: Readonly<Record<string, unknown>>;
  /** Cheap enough for the short study. */
  readonly quick?: true;
  /** Its estimates are often unreliable, and should then be marked. */
  readonly hard?: true;
}

export const POWER_SCENARIO: System["scenario"] = W1;

export const SYSTEMS: Readonly<Record<string, System>> = {
  light: {
    title: "One server, load 0.3",
    quick: true,
    scenario: { ...W1, arrivals: { count: poisson(0.1) }, measures: ["delay.variance", "wait.p95", "P(system>3)"] },
  },
  w1: {
    title: "One server, load 0.9",
    scenario: { ...W1, measures: ["delay.variance", "system.variance", "system.p90", "P(delay>100)", "P(system=0)"] },
  },
  heavy: {
    title: "One server, load 0.98",
    scenario: {
      arrivals: { count: { dist: "bernoulli", p: 0.784 } },
      server: { time: geometric(1.25) },
      measures: ["delay.variance", "P(delay>40)"],
    },
  },
  priority: {
    title: "Two priority classes, load 0.75",
    quick: true,
    scenario: {
      arrivals: { count: poisson(0.5), classes: { high: 0.4, low: 0.6 } },
      queue: { discipline: "priority" },
      server: { time: geometric(1.5) },
      measures: ["delay[low].variance", "delay[low].p99", "P(wait[high]>4)"],
    },
  },
  nt: {
    title: "NT-policy, n = 41, t = 100",
    scenario: {
      arrivals: { count: { dist: "bernoulli", p: 0.4 } },
      server: { time: 1, activation: { n: 41, t: 100 } },
      measures: ["cycle.variance", "wait.p90", "P(accumulated>40)"],
    },
  },
  batch: {
    title: "Batch server with a timeout",
    scenario: {
      arrivals: { count: poisson(1.2) },
      server: { time: "6 + ceil(n / 4)", batch: { max: 16, timeout: 12 } },
      measures: ["wait.variance", "queue.p99", "P(wait>12)"],
    },
  },
  bursts: {
    title: "Four on-off sources, bursts of 50 slots",
    scenario: {
      arrivals: { process: "on-off", sources: 4, burst: 50, rate: 0.5 },
      server: { time: 1 },
      measures: ["delay.variance", "P(delay>100)"],
    },
  },
  static: {
    title: "Static tree, 65% of capacity",
    quick: true,
    scenario: {
      model: "contention",
      arrivals: { count: poisson(0.8) },
      access: { mechanism: "static", s: 2 },
      measures: ["delay.variance", "P(delay>10)"],
    },
  },
  free: {
    title: "Free access, 91% of capacity",
    scenario: {
      model: "contention",
      arrivals: { count: poisson(1.1) },
      access: { mechanism: "free" },
      measures: ["delay.variance", "P(delay>20)"],
    },
  },
  loss: {
    title: "Erlang loss system, 20 servers",
    quick: true,
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 14 },
      queue: { capacity: 0 },
      server: { count: 20, time: exponential(1) },
      measures: ["system.variance", "P(system>17)"],
    },
  },
  patience: {
    title: "Erlang A, 19 agents",
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 0.1 },
      queue: { patience: exponential(120) },
      server: { count: 19, time: exponential(180) },
      measures: ["wait.variance", "wait.p95", "answeredWithin(20)"],
    },
  },
  variable: {
    title: "M/G/1, service cv 2, load 0.7",
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 0.7 },
      server: { time: { dist: "hyperexponential", mean: 1, cv: 2 } },
      measures: ["wait.variance", "P(wait>30)"],
    },
  },
  splitting: {
    title: "Splitting, for a loss of 4e-7 in M/M/1/9",
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 0.2 },
      queue: { capacity: 8 },
      server: { time: exponential(1) },
      run: { rare: "loss", budget: 2e6 },
    },
  },
  retrials: {
    title: "Retrials at five servers, load 0.7",
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 3.5 },
      queue: { capacity: 0, retry: { probability: 0.9, after: exponential(1) } },
      server: { count: 5, time: exponential(1) },
      measures: ["orbit.mean", "blocking"],
    },
  },
  lognormal: {
    title: "M/G/1, lognormal cv 2, load 0.5",
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 0.5 },
      server: { time: lognormal(2) },
      measures: ["P(wait>10)"],
    },
  },
  "heavy-queue": {
    title: "M/G/1, lognormal cv 5, load 0.3",
    hard: true,
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 0.3 },
      server: { time: lognormal(5) },
      measures: ["wait.variance", "P(wait>10)"],
      run: { budget: 1e7 },
    },
  },
  "heavy-loss": {
    title: "M/G/5/5, lognormal cv 5",
    hard: true,
    quick: true,
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 2 },
      queue: { capacity: 0 },
      server: { count: 5, time: lognormal(5) },
      measures: ["delay.variance", "P(delay>10)"],
      run: { budget: 2e6 },
    },
  },
  "pre-emption": {
    title: "Pre-emptive priority, a rare class of long jobs",
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 0.5, classes: { short: 0.98, long: 0.02 } },
      queue: { discipline: "priority", preempt: "resume" },
      server: { time: { short: exponential(1), long: exponential(20) } },
      measures: ["delay[short].variance", "P(delay[long]>100)"],
    },
  },
  pareto: {
    title: "M/G/1, Pareto shape 2.5, load 0.5",
    hard: true,
    scenario: {
      model: "event",
      arrivals: { process: "poisson", rate: 0.5 },
      server: { time: { dist: "pareto", shape: 2.5, mean: 1 } },
      measures: ["P(wait>5)"],
      run: { budget: 1e7 },
    },
  },
  trapped: {
    title: "Two modes, never seen to switch",
    hard: true,
    quick: true,
    scenario: { ...thrashing(25, 75), measures: ["P(system>3)"] },
  },
  "rare-switching": {
    title: "Two modes, a few switches a run",
    hard: true,
    scenario: { ...thrashing(15, 35), measures: ["P(system>3)"], run: { budget: 1e6 } },
  },
  switching: {
    title: "Two modes, frequent switches",
    hard: true,
    scenario: { ...thrashing(7, 14), measures: ["system.variance", "P(system>10)"] },
  },
  jackson: {
    title: "Open network with feedback and a rare station, load 0.8",
    scenario: {
      arrivals: { process: "poisson", rate: 1 },
      stations: {
        front: { server: { time: exponential(0.3) }, next: { back: 0.8, rare: 0.01 } },
        back: { server: { count: 2, time: exponential(1.2) }, next: { front: 0.5 } },
        rare: { server: { time: exponential(20) } },
      },
      measures: ["system[back].variance", "system[back].p90", "P(system[front]>2)"],
    },
  },
  closed: {
    title: "Closed network of 30 customers, two near bottlenecks",
    scenario: {
      arrivals: { process: "finite", sources: 30 },
      stations: {
        cpu: { server: { time: exponential(0.4) }, next: { fast: 0.6, slow: 0.4 } },
        fast: { server: { time: exponential(1.5) }, next: "cpu" },
        slow: { server: { time: exponential(2.5) }, next: "cpu" },
      },
      measures: ["system[slow].variance", "system[fast].p90", "P(system[cpu]>1)"],
    },
  },
  schedule: {
    title: "A day of 12 intervals, with a quiet night and an overloaded peak",
    scenario: {
      model: "event",
      schedule: {
        step: 5,
        values: {
          demand: [0.1, 0.1, 1, 3, 5.5, 5, 3, 2, 3.5, 1, 0, 0.2],
          staff: [2, 2, 2, 4, 5, 5, 5, 2, 4, 3, 1, 2],
        },
      },
      arrivals: { process: "poisson", rate: "demand" },
      server: { count: "staff", time: exponential(1) },
      measures: ["system.variance", "wait.p90", "answeredWithin(0.5)", "P(system>8)"],
    },
  },
  faster: {
    title: "Difference: one server at load 0.7, made 2% faster",
    quick: true,
    scenario: pair(queue(0.7), { "server.time.mean": 0.98 }, ["delay.variance", "system.p90", "P(wait>5)"]),
  },
  "one-more": {
    title: "Difference: five servers at load 0.7, and a sixth",
    scenario: pair(queue(3.5, 5), { "server.count": 6 }, ["delay.variance", "wait.p90", "P(wait>1)"]),
  },
  "no-change": {
    title: "Difference: `sharing` for `fifo` at load 0.5, which is 0 for the means",
    scenario: pair(queue(0.5), { "queue.discipline": "sharing" }, ["system.variance", "P(system>3)"]),
  },
  "rare-limit": {
    title: "Difference: a limit on the queue that a run meets about twice",
    scenario: pair(queue(0.5), { "queue.capacity": 12 }, ["delay.variance", "P(wait>5)"]),
  },
  moments: {
    title: "Third and fourth moments in M/M/1 at load 0.7, counted as variances",
    scenario: { ...queue(0.7), measures: ["wait.moment(3)", "system.moment(4)"] },
  },
  autocorrelations: {
    title: "Autocorrelations of modulated gaps, counted as variances",
    scenario: {
      ...queue(1, 2),
      arrivals: {
        process: "modulated",
        switching: [
          [0, 0.1],
          [0.1, 0],
        ],
        rates: [0.2, 1.8],
      },
      measures: ["interarrival.autocorrelation(1)", "interarrival.autocorrelation(5)"],
    },
  },
};
