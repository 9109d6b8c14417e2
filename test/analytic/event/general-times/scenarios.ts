/** Seeded random scenarios of the families with general times, each asking for nearly every measure that it has. */
import seedrandom from "seedrandom";

type Scenario = Record<string, unknown>;
type Timing = (mean: number) => unknown;

const exponential: Timing = (mean) => ({ dist: "exponential", mean });
const PHASED: Timing[] = [
  exponential,
  (mean) => ({ dist: "erlang", phases: 3, mean }),
  (mean) => ({ dist: "hyperexponential", mean, cv: 1.5 }),
];
const DISCRETE: Timing[] = [
  (mean) => mean,
  (mean) => ({ dist: "pmf", values: [0.5 * mean, 1.5 * mean], probabilities: [0.5, 0.5] }),
  (mean) => ({ dist: "pmf", values: [0, mean, 3 * mean], probabilities: [0.2, 0.7, 0.1] }),
];
const GENERAL: Timing[] = [
  ...PHASED,
  ...DISCRETE,
  (mean) => ({ dist: "uniform", min: 0.4 * mean, max: 1.6 * mean }),
  (mean) => ({ dist: "gamma", mean, cv: 1.3 }),
  (mean) => ({ dist: "lognormal", mean, cv: 0.6 }),
  (mean) => ({ dist: "exponential", mean, shift: mean / 2 }),
  (mean) => ({ dist: "mixture", of: [mean / 2, exponential(1.5 * mean)], weights: [0.5, 0.5] }),
];
const WHOLE: Timing[] = [
  (mean) => mean,
  (mean) => ({ dist: "poisson", mean }),
  (mean) => ({ dist: "geometric", mean }),
  (mean) => ({ dist: "integers", min: mean - 2, max: mean + 2 }),
];

const lawOf = (name: string, at: number): string[] => [
  `${name}.mean`,
  `${name}.variance`,
  `P(${name}>${at})`,
  `P(${name}=${at})`,
];
const CUSTOMER = [
  ...lawOf("wait", 0),
  ...lawOf("delay", 2),
  ...lawOf("workFound", 1),
  "P(wait>1.3)",
  "answeredWithin(1)",
  "blocking",
];
const LONG_RUN = [
  ...[
    "system",
    "queue",
    "found",
    "serving",
    "work",
    "idlePeriod",
    "busyPeriod",
    "interdeparture",
    "interarrival",
  ].flatMap((name) => lawOf(name, 1)),
  ...[
    "cycle.mean",
    "cycle.variance",
    "emptyPeriod.mean",
    "accumulatingPeriod.mean",
    "accumulated.mean",
    "accumulated.variance",
    "asleep",
  ],
];
const BATCHES = [...["batchSize", "leftBehind", "idleQueue"].flatMap((name) => lawOf(name, 1)), "batchRate", "fill"];

/** Consecutive seeds go through so many families. */
export const FAMILIES = 19;

export function scenarioFrom(seed: number): Scenario {
  const random = seedrandom(`renewal ${seed}`);
  const pick = <T>(...choices: T[]): T => choices[Math.floor(random() * choices.length)];
  const load = pick(0.25, 0.5, 0.8);
  const speed = pick(1, 1, 2);
  const poisson = (rate: number): Scenario => ({ process: "poisson", rate });
  const server = (laws: Timing[], mean = 1): Scenario => ({ time: pick(...laws)(mean * speed), speed });
  const group = (): unknown => pick<unknown>(2, { dist: "geometric", shift: 1, mean: 2 });
  const stage = (): unknown => pick(undefined, pick(...PHASED, ...DISCRETE)(2));
  const finite = (excluding?: string): Scenario => ({ process: "finite", sources: 8, idle: exponential(5), excluding });
  const batched = (threshold: number): Scenario => ({
    ...pick(server(GENERAL), { time: { dist: "erlang", phases: "n", mean: "0.5 + n / 8" } }),
    batch: { max: 4, threshold },
  });
  const count = pick(1, 2, 5);
  const modulated = {
    process: "modulated",
    switching: [
      [0, 0.3],
      [0.3, 0],
    ],
    rates: [1.5 * load, 0.5 * load],
  };
  const families: (() => Scenario)[] = [
    () => ({
      arrivals: poisson(load),
      server: server(GENERAL),
      queue: { discipline: pick("fifo", "fifo", "lifo", "random") },
    }),
    () => ({
      arrivals: { ...poisson(load / 2), batch: group() },
      server: server(GENERAL),
      queue: { capacity: pick(undefined, undefined, 0, 3) },
    }),
    () => ({
      arrivals: poisson(load),
      server: { ...server(GENERAL), activation: { n: 3 } },
      queue: { capacity: pick(undefined, 5) },
    }),
    () => ({
      arrivals: poisson(load),
      server: {
        ...server(GENERAL),
        activation: { n: pick(undefined, 4), t: pick(0, 1, 5), setup: stage(), shutdown: stage() },
      },
    }),
    () => ({
      arrivals: { ...poisson(load), classes: { a: 0.3, b: 0.5, c: 0.2 } },
      server: server(GENERAL),
      queue: { discipline: "priority" },
      measures: [...lawOf("wait[a]", 1), ...lawOf("wait[b]", 1), ...lawOf("delay[c]", 3)],
    }),
    () => ({
      arrivals: pick(poisson(2 * load), finite()),
      server: server(GENERAL),
      queue: { capacity: pick(0, 1, 6), join: pick(undefined, undefined, "2 / (2 + system)") },
    }),
    () => ({
      arrivals: poisson(4 * load),
      server: batched(pick(1, 3, 4)),
      queue: { capacity: pick(undefined, 7) },
      measures: BATCHES,
    }),
    () => ({
      arrivals: finite(pick("nobody", "serving", "system")),
      server: { ...batched(1), batch: { max: 8 } },
      measures: BATCHES,
    }),
    () => ({
      arrivals: pick(poisson(count * load), { ...poisson((count * load) / 2), batch: group() }),
      server: { time: speed, speed, count },
    }),
    () => ({
      arrivals: { interarrival: pick(...GENERAL)(1 / (count * load)) },
      server: { ...server([exponential]), count },
    }),
    () => ({ arrivals: { interarrival: pick(...GENERAL)(1 / load) }, server: server(PHASED) }),
    () => ({
      arrivals: { interarrival: pick(...DISCRETE)(0.7) },
      server: server(DISCRETE, 0.4),
      queue: pick({}, { workLimit: 0.6 }),
    }),
    () => ({
      arrivals: { interarrival: pick(...WHOLE)(4) },
      server: server(WHOLE, 3),
      queue: pick({}, { capacity: 0 }, { workLimit: 5 }),
    }),
    () => ({
      arrivals: { interarrival: { dist: "poisson", mean: "2 + 4 / (1 + customer)" } },
      server: { time: { dist: "geometric", mean: "2 + customer / 4" }, speed },
      queue: pick({}, { workLimit: 6 }),
      observe: { customer: pick(1, 7) },
    }),
    () => ({
      arrivals: { process: "periodic", sources: 3 * count, period: (3 * count) / load },
      server: { time: speed, speed },
    }),
    () => ({
      arrivals: pick({ interarrival: pick(...PHASED.slice(1))(1 / load) }, modulated),
      server: server(GENERAL),
    }),
    () => ({
      arrivals: pick({ interarrival: pick(...PHASED.slice(1))(1 / load) }, modulated),
      server: { time: speed, speed },
    }),
    () => ({ arrivals: { interarrival: PHASED[1](1 / (count * load)) }, server: { time: speed, speed, count } }),
    () => ({
      arrivals: poisson(4 * load),
      server: {
        ...pick(server([DISCRETE[0], GENERAL[9]]), { time: "0.1 + 0.225 * n" }),
        batch: { max: 4, threshold: pick(2, 4), timeout: pick(0.2, 0.5) },
      },
      measures: BATCHES,
    }),
  ];
  const { measures = [], ...scenario } = families[seed % FAMILIES]();
  const asked = [...CUSTOMER, ...(scenario.observe ? [] : LONG_RUN), ...(measures as string[])];
  const replicated = scenario.observe || (scenario.arrivals as Scenario).process === "periodic";
  scenario.run = replicated ? { seed, budget: 5e4 } : { seed, length: 2000, warmup: 300 };
  return JSON.parse(
    JSON.stringify({
      model: "event",
      ...scenario,
      measures: asked.filter((name) => !(measures === BATCHES && name.includes("work"))),
    }),
  );
}
