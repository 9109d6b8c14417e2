import { describe, expect, it } from "vitest";
import { pmfMoment, total } from "../../../../src/numerics/pmf/index.js";
import { exact, expectClose } from "../../exact.js";
import { bruteForce, type Chances, type SmallSystem } from "./brute-force.js";

const pmf = (law: Chances<number>) => ({
  dist: "pmf",
  values: law.map(([value]) => value),
  probabilities: law.map(([, p]) => p),
});
const chances = <T>(values: T[], probabilities: number[]): Chances<T> =>
  values.map((value, i) => [value, probabilities[i]]);

function scenarioOf(
  { arrivals, time, capacity, discipline, reservations, activation }: SmallSystem,
  unlimited: boolean,
): object {
  const classes = arrivals[0][0].length;
  const { setup, shutdown, ...thresholds } = activation ?? {};
  return {
    arrivals:
      classes === 1
        ? { count: pmf(arrivals.map(([[count], p]) => [count, p])) }
        : {
            classes: [..."abc".slice(0, classes)],
            joint: { values: arrivals.map(([row]) => row), probabilities: arrivals.map(([, p]) => p) },
          },
    queue: { discipline, ...(reservations && { reservations }), ...(!unlimited && { capacity }) },
    server: {
      time: pmf(time),
      ...(activation && {
        activation: {
          ...thresholds,
          ...(setup && { setup: pmf(setup) }),
          ...(shutdown && { shutdown: pmf(shutdown) }),
        },
      }),
    },
  };
}

/** Each name is a quantity, whose moments and first probabilities are compared, or a single figure. */
function compare(system: SmallSystem, names: string[], { unlimited = false, relative = 1e-8 } = {}): void {
  const laws = bruteForce(system);
  const truths = names.flatMap((name): [string, number][] => {
    const masses = laws.get(name.replace(".mean", "")) ?? expect.unreachable(`the enumeration has no ${name}`);
    const law = masses.map((mass) => mass / total(masses));
    const mean = pmfMoment(law);
    if (/^loss|^asleep|mean$/.test(name)) return [[name, mean]];
    const probabilities = [0, 1, 2, 3, 5, 9].map((k): [string, number] => [`P(${name}>${k})`, total(law.slice(k + 1))]);
    return [[`${name}.mean`, mean], [`${name}.variance`, pmfMoment(law, 2) - mean ** 2], ...probabilities];
  });
  const measures = truths.map(([name]) => name);
  expectClose(
    exact(scenarioOf(system, unlimited), measures),
    truths.map(([, value]) => value),
    relative,
    measures,
    1e-11,
  );
}

const time = chances([1, 3], [0.6, 0.4]);
const two = chances(
  [
    [0, 0],
    [1, 0],
    [0, 1],
    [2, 1],
    [1, 3],
  ],
  [0.7, 0.1, 0.1, 0.06, 0.04],
);
const three = chances(
  [
    [0, 0, 0],
    [1, 0, 1],
    [0, 1, 0],
    [0, 0, 2],
    [1, 2, 1],
  ],
  [0.7, 0.1, 0.1, 0.06, 0.04],
);
const setup = chances([0, 2], [0.3, 0.7]);
const shutdown = chances([0, 1, 6], [0.2, 0.3, 0.5]);
const BY_CLASS = ["wait", "wait[a]", "wait[b]", "loss", "loss[a]", "loss[b]", "system", "queue"];
const BY_PHASE = ["wait[empty]", "wait[accumulating]", "wait[busy]", "system[accumulating]", "system[busy]"];
const ACTIVATION = [...BY_PHASE, "asleep", "accumulated", "accumulatingPeriod"];

describe("finite capacity, against the enumerated chain", () => {
  it.each(["fifo", "lifo", "random", "priority"] as const)("%s", (discipline) => {
    compare({ arrivals: two, time, capacity: 3, discipline }, BY_CLASS);
  });

  it("three priorities", () => {
    compare({ arrivals: three, time, capacity: 3, discipline: "priority" }, [...BY_CLASS, "wait[c]", "loss[c]"]);
  });

  it.each([1, 2])("%i reservations", (reservations) => {
    compare({ arrivals: two, time, capacity: 4, discipline: "reservation", reservations }, BY_CLASS);
  });

  it.each([
    { n: 3, t: 2, setup, shutdown },
    { n: 2, shutdown },
    { t: 3, setup, shutdown },
    { n: 5, t: 4 },
    { n: 1, setup },
    { t: 0, shutdown },
  ])("activation %#", (activation) => {
    compare({ arrivals: two, time, capacity: 3, discipline: "fifo", activation }, [
      ...BY_CLASS,
      ...ACTIVATION,
      "cycle",
      "busyPeriod",
    ]);
  });
});

describe("unlimited capacity, against an enumerated chain that hardly ever fills", () => {
  it("gives the periods with set-up and shutdown", () => {
    const arrivals = chances([[0], [1], [2]], [0.88, 0.1, 0.02]);
    const system = {
      arrivals,
      time,
      capacity: 22,
      discipline: "fifo",
      activation: { n: 3, t: 4, setup, shutdown },
    } as const;
    compare(system, [...ACTIVATION, "wait", "busyPeriod", "cycle"], { unlimited: true });
  });

  it("gives mean waits by priority with activation", () => {
    const arrivals = chances(
      [
        [0, 0],
        [1, 0],
        [0, 1],
        [1, 1],
      ],
      [0.88, 0.05, 0.05, 0.02],
    );
    const system = {
      arrivals,
      time,
      capacity: 14,
      discipline: "priority",
      activation: { n: 3, t: 4, setup, shutdown },
    } as const;
    compare(system, ["wait[a].mean", "wait[b].mean"], { unlimited: true, relative: 1e-6 });
  });
});
