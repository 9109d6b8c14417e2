/** Small slotted scenarios in which every feature is drawn independently of the others. */
import seedrandom from "seedrandom";

type Plain = Record<string, unknown>;
type Pick = <T>(...options: readonly T[]) => T;

export interface Drawn {
  readonly scenario: Plain;
  /** The names of the features that it has. */
  readonly features: readonly string[];
}

/** The distribution of a number of slots, and its mean. */
type Slots = readonly [law: unknown, mean: number];

const geometric = (mean: number, shift = 1): Plain => ({ dist: "geometric", shift, mean });
const poisson = (mean: number): Plain => ({ dist: "poisson", mean });

const TIMES: readonly Slots[] = [
  [1, 1],
  [2, 2],
  [4, 4],
  [geometric(2.5), 2.5],
  [geometric(3, 2), 3],
  [{ dist: "integers", min: 1, max: 3 }, 2],
  [{ dist: "pmf", values: [1, 4], probabilities: [0.75, 0.25] }, 1.75],
  [{ dist: "mixture", of: [1, geometric(5)], weights: [0.75, 0.25] }, 2],
  [{ dist: "poisson", shift: 1, mean: 1.5 }, 1.5],
];

// biome-ignore format: one line a row
const AVAILABILITIES: readonly (readonly [availability: unknown, up: number])[] = [
  [0.8, 0.8],
  [{ transitions: [[0.9, 0.1], [0.3, 0.7]], up: [1, 0.2] }, 0.8],
  [{ transitions: [[0, 1, 0], [0, 0, 1], [1, 0, 0]], up: [1, 1, 0] }, 2 / 3],
];

/** Each gives `rate` customers a slot. */
// biome-ignore format: matrices on one line
const ARRIVALS: Readonly<Record<string, (rate: number, pick: Pick) => Plain>> = {
  "independent arrivals": (rate, pick) => ({
    count: pick<Plain>(poisson(rate), geometric(rate, 0), { dist: "binomial", trials: Math.ceil(2 * rate), mean: rate }),
  }),
  "classes with their own counts": (rate, pick) => {
    const scale = Math.ceil(rate);
    const chance = rate / (4 * scale);
    const values = [[0, 0], [scale, 0], [scale, 2 * scale]];
    return pick<Plain>(
      { classes: { high: { count: poisson(0.4 * rate) }, low: { count: geometric(0.6 * rate, 0) } } },
      { classes: ["high", "low"], joint: { values, probabilities: [1 - 2 * chance, chance, chance] } },
    );
  },
  modulated: (rate, pick) => ({
    process: "modulated",
    transitions: pick([[0.8, 0.2], [0.2, 0.8]], [[0, 1], [1, 0]]),
    counts: [poisson(1.6 * rate), pick(poisson(0.4 * rate), geometric(0.4 * rate, 0))],
  }),
  "on-off": (rate, pick) => ({ process: "on-off", sources: Math.ceil(2 * rate) + pick(0, 3), burst: pick(2, 5), rate }),
  dbmap: (rate) => {
    const size = Math.ceil(3 * rate);
    const [none, some] = [1 - (2 * rate) / size, (2 * rate) / size];
    const between = Array.from({ length: size - 1 }, () => [[0, 0], [0, 0]]);
    const last = [[0.5 * some, 0.5 * some], [0, 0]];
    const leaving = 0.5 * some + 0.1 * none;
    return { process: "dbmap", matrices: [[[0.9 * none, 0.1 * none], [leaving, 1 - leaving]], ...between, last] };
  },
  renewal: (rate, pick) => {
    const far = Math.ceil(1 / rate) + 2;
    const rarely = 1 / (rate * far);
    const mixed = { dist: "mixture", of: [geometric(0.5 / rate, 0), geometric(3 / rate, 0)], weights: [0.8, 0.2] };
    return { process: "renewal", interarrival: pick<Plain>(mixed, poisson(1 / rate), { dist: "pmf", values: [0, far], probabilities: [1 - rarely, rarely] }) };
  },
  sessions: (rate, pick) => {
    const [length, slots] = pick<Slots>([geometric(3), 3], [2, 2], [{ dist: "integers", min: 1, max: 3 }, 2]);
    const [bandwidth, packets] = pick<Slots>([1, 1], [{ dist: "integers", min: 1, max: 2 }, 1.5]);
    const starts = rate / (slots * packets);
    return { process: "sessions", types: [{ starts: pick(poisson(starts), { dist: "binomial", trials: Math.ceil(2 * starts), mean: starts }), length, bandwidth }] };
  },
};

/** With `anyOrder`, the other disciplines and batch servers are drawn too. */
export function drawScenario(seed: number, anyOrder: boolean): Drawn {
  const random = seedrandom.tychei(`combination ${seed}`);
  const pick: Pick = (...options) => options[Math.floor(random() * options.length)];
  const features: string[] = [];
  const has = (feature: string, chance: number): boolean => random() < chance && features.push(feature) > 0;

  const count = has("several servers", 0.5) ? pick(2, 3) : 1;
  const [time, slots] = pick(...TIMES);
  const [availability, up] = has("interruptions", 0.5) ? pick(...AVAILABILITIES) : [undefined, 1];
  const capacity = has("finite capacity", 0.5) ? pick(3, 8, 30) : undefined;
  const activation = has("activation", 0.4) ? drawActivation(pick) : undefined;
  const batch = anyOrder && has("batches", 0.3) ? drawBatch(pick) : undefined;
  const load = capacity ? pick(0.5, 0.9, 1.3) : pick(0.3, 0.6, 0.85);
  const process = pick(...Object.keys(ARRIVALS));
  const arrivals = ARRIVALS[process]((load * count * up * (batch?.max ?? 1)) / slots, pick);
  if (!arrivals.classes && has("classes by shares", 0.4)) arrivals.classes = { high: 0.3, low: 0.7 };
  const orders = ["fifo", "lifo", "random", ...(arrivals.classes ? ["priority", "reservation"] : [])];
  const discipline = anyOrder && random() < 0.4 ? pick(...orders) : "fifo";
  const scenario = {
    arrivals,
    queue: { discipline, capacity },
    server: { count, time, availability, activation, batch },
  };
  return { scenario: JSON.parse(JSON.stringify(scenario)), features: [process, ...features] };
}

function drawActivation(pick: Pick): Plain {
  return {
    ...pick<Plain>({ n: 3 }, { t: 4 }, { n: 3, t: 5 }, { n: 1 }),
    setup: pick<unknown>(undefined, 2, geometric(1.5, 0)),
    shutdown: pick<unknown>(undefined, { dist: "integers", min: 0, max: 3 }, geometric(2)),
  };
}

function drawBatch(pick: Pick): Plain & { max: number } {
  const rule = pick<Plain>(
    {},
    { threshold: 2 },
    { threshold: 2, startProbability: 0.3 },
    { threshold: 0 },
    { timeout: 2 },
  );
  return { max: pick(2, 3), ...rule };
}
