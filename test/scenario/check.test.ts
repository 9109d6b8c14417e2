import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { checkScenario, ScenarioError, scenarioJsonSchema } from "../../src/scenario/index.js";
import { SCENARIOS } from "../../src/scenario/schema/scenario.js";
import { CHANNEL, EVENT, problemsOf, readScenario, SLOTTED, slotted } from "./support.js";

const CASES: { id: string; scenario: object; expect: object }[] = readdirSync("validation")
  .filter((file) => file.endsWith(".json"))
  .flatMap((file) => JSON.parse(readFileSync(`validation/${file}`, "utf8")))
  .filter((each) => each.scenario);

describe("the reference cases", () => {
  test("read, with their measures under the expected names, and read again to the same model", () => {
    expect(CASES.length).toBeGreaterThan(100);
    for (const { id, scenario, expect: values } of CASES) {
      const model = checkScenario(scenario);
      expect(
        model.measures.map(({ name }) => name),
        id,
      ).toEqual(expect.arrayContaining(Object.keys(values)));
      expect(checkScenario(JSON.parse(JSON.stringify(model.scenario))), id).toStrictEqual(model);
    }
  });

  test("meet the schema that editors get", () => {
    for (const { id, scenario } of CASES) {
      const filled = checkScenario(scenario);
      for (const form of [scenario, filled.scenario])
        expect(SCENARIOS[filled.kind].safeParse(form).error, id).toBeUndefined();
    }
  });
});

test("the JSON Schema describes every key", () => {
  const described: boolean[] = [];
  JSON.stringify(scenarioJsonSchema(), (key, value) => {
    if (key === "properties") described.push(...Object.values<object>(value).map((field) => "description" in field));
    return value;
  });
  expect(described.length).toBeGreaterThan(100);
  expect(described).not.toContain(false);
});

describe("overrides", () => {
  test("set parameters and keys, remove keys, and leave the input alone", () => {
    const input = { ...SLOTTED, parameters: { k: 1 }, queue: { capacity: 3 }, server: { time: "k" } };
    const before = structuredClone(input);
    const overrides = { k: "2 * 2", "queue.capacity": "null", "server.batch": "{ max: 8 }", "expect.wait.mean": 1 };
    const model = checkScenario(input, { overrides });
    expect(model).toMatchObject({
      server: { time: { value: 4 }, batch: { max: 8 } },
      expectations: [{ measure: "wait.mean" }],
    });
    expect(model).not.toHaveProperty("queue.capacity");
    expect(input).toEqual(before);
  });

  test("come before the defaults that depend on them", () => {
    expect(slotted({ "server.batch.max": 8 }).server.batch?.threshold).toBe(1);
    expect(slotted({ "server.batch.max": 8, "server.batch.timeout": 0 }).server.batch?.threshold).toBe(8);
  });

  test("can change the mechanism of a scenario that is already filled in", () => {
    const overrides = { "access.mechanism": "single" };
    expect(checkScenario(checkScenario(CHANNEL).scenario, { overrides })).toEqual(
      checkScenario(CHANNEL, { overrides }),
    );
  });

  test("are named as the source of their own mistakes", () => {
    const text = stringify({ ...SLOTTED, parameters: { rate: 1 } });
    const problem = (overrides: Record<string, unknown>) => problemsOf(() => readScenario(text, { overrides }))[0];
    expect(problem({ rat: 1 }).remedy).toBe("Did you mean rate?");
    expect(problem({ "server.time": 0 }).cause).toMatch(/set by an override/);
    expect(problem({ "server.__proto__.x": 1 }).cause).toMatch(/__proto__/);
  });
});

describe("measures", () => {
  const names = (input: object): string[] => checkScenario(input).measures.map(({ name }) => name);

  test("the default ones depend on the model", () => {
    const common = ["system.mean", "wait.mean", "delay.mean", "delay.p99", "throughput", "utilisation"];
    expect(names(SLOTTED)).toEqual([...common, "loss"]);
    expect(names(CHANNEL)).toEqual([...common, "capacity"]);
    expect(names({ ...CHANNEL, access: { mechanism: "static", s: 1.5 } })).toEqual(["capacity"]);
    expect(names({ ...EVENT, observe: { time: 3 } })).toEqual(["system.mean"]);
    expect(names({ model: "event", chain: { rates: [[0]] } })).toEqual(["state.mean"]);
  });

  test("a threshold with a unit, and the level of a quantile, carry no rounding error", () => {
    expect(slotted({ unit: "0.1s", measures: "[P(wait <= 0.3s), wait.p99.9]" }).measures.slice(-2)).toMatchObject([
      { name: "P(wait<=0.3s)", relation: "<=", threshold: 3, named: true },
      { name: "wait.p99.9", level: 0.999 },
    ]);
  });

  test("selectors have one spelling", () => {
    const arrivals = "{ process: sessions, types: [{ starts: 1, length: 2 }, { name: web, starts: 1, length: 5 }] }";
    expect(slotted({ arrivals, measures: "[sessionDelay[length = 5, web].mean]" }).measures.at(-1)).toMatchObject({
      name: "sessionDelay[web,length=5].mean",
      quantity: { sessionType: 1, sessionLength: 5 },
    });
  });

  test("derived measures come after what they use", () => {
    expect(slotted({ derived: { b: "2 * a", a: "queue.mean" } }).measures.slice(-3)).toMatchObject([
      { name: "queue.mean", named: false },
      { name: "a", formula: { variable: "queue.mean" } },
      { name: "b", named: true },
    ]);
  });

  test.each([
    [{}, true],
    [{ "server.time": "1 + ceil(n / 2)", "server.batch.max": 3 }, true],
    [{ "server.time": "1 + n / 2", "server.batch.max": 3 }, false],
    [{ "server.speed": 3 }, false],
    [{ "server.activation.t": 0.5 }, false],
    [{ "queue.discipline": "sharing" }, false],
  ])("an event delay with %j is integer-valued: %s", (overrides, integerValued) => {
    const { distributions } = checkScenario({ ...EVENT, arrivals: { interarrival: 3 } }, { overrides });
    expect(distributions[1]).toMatchObject({ key: "delay", integerValued });
  });
});

describe("combinations", () => {
  test("every slotted feature at once", () => {
    const model = slotted({
      arrivals: "{ process: on-off, burst: 3, rate: 0.2, classes: { high: 0.1, low: 0.9 } }",
      queue: "{ discipline: reservation, capacity: 2 }",
      server: "{ count: 2, time: n, batch: { max: 5, timeout: 2 }, activation: { n: 3, t: 0 }, availability: 0.9 }",
    });
    expect(model.queue).toEqual({ discipline: "reservation", reservations: 1, capacity: 2 });
    expect(model.server.availability).toEqual({ transitions: [[1]], up: [0.9] });
  });

  const split = "[[0, 0.5, 0.5], [0, 1, 0], [0, 0, 1]]";
  test.each([
    [SLOTTED, { "server.time": "{ dist: geometric, mean: 3 }" }, /server.time: can be 0/],
    [SLOTTED, { "server.time": 1.5 }, /whole number/],
    [
      SLOTTED,
      { "server.time": "n", "server.batch": "{ max: 3, threshold: 2, startProbability: 0.1 }" },
      /can be 0.*n = 0/,
    ],
    [SLOTTED, { "server.time": "{ dist: by-size, of: [1, 2] }", "server.batch.max": 3 }, /batch of 3/],
    [SLOTTED, { "server.batch": "{ max: 5, threshold: 4 }", "queue.capacity": 3 }, /never start/],
    [SLOTTED, { "server.activation.n": 1, "queue.capacity": 0 }, /never start/],
    [SLOTTED, { "server.batch.max": 2, "queue.capacity": 0 }, /never start/],
    [SLOTTED, { "server.activation.n": 4, "queue.capacity": 3 }, /never start/],
    [SLOTTED, { "server.availability": "{ transitions: [[0, 1], [0, 1]], up: [1, 0] }" }, /never works/],
    [SLOTTED, { "server.count": 1e6 + 1 }, /at most/],
    [SLOTTED, { "queue.discipline": "reservation" }, /exactly two classes/],
    [SLOTTED, { "queue.patience": 3 }, /belongs with model: event/],
    [SLOTTED, { "arrivals.count.mean": 0 }, /no customers arrive/],
    [SLOTTED, { "arrivals.classes": "{ busy: 1 }" }, /name of a phase/],
    [SLOTTED, { arrivals: `{ process: modulated, transitions: ${split}, counts: [1, 1, 1] }` }, /reducible/],
    [SLOTTED, { arrivals: "{ process: modulated, transitions: [[1, 0], [0, 1]], counts: [0, 1] }" }, /reducible/],
    [SLOTTED, { arrivals: "{ process: on-off, burst: 1, rate: 0.6 }" }, /at most 0.5/],
    [SLOTTED, { measures: "[batchSize.mean]" }, /needs server.batch/],
    [SLOTTED, { measures: "[wait]" }, /wait.mean/],
    [SLOTTED, { measures: "[wait.p100]" }, /not a quantile/],
    [SLOTTED, { parameters: "{ loss: 1 }" }, /taken by a measure/],
    [SLOTTED, { derived: "{ a: b, b: a }" }, /a -> b -> a/],
    [SLOTTED, { "run.rare": "wait.mean" }, /splitting/],
    [SLOTTED, { "run.replications": 1 }, /at least 2/],
    [SLOTTED, { "run.replications": 1e6 }, /at most 10000/],
    [SLOTTED, { "run.confidence": 95 }, /0.95 for 95%/],
    [SLOTTED, { "run.confidence": 0.05 }, /at least 0.5/],
    [SLOTTED, { "server.availability": "{ transitions: [[1, 0], [0, 1]], up: [1, 0] }" }, /reducible/],
    [EVENT, { arrivals: "{ process: modulated, switching: [[0, 0], [0, 0]], rates: [0.1, 0.3] }" }, /reducible/],
    [EVENT, { "server.batch": "{ max: 2, threshold: 0 }" }, /at least 1/],
    [EVENT, { "server.batch": "{ max: 2, startProbability: 0.1 }" }, /model: slotted/],
    [EVENT, { "server.count": "unlimited", measures: "[utilisation]" }, /limited number/],
    [EVENT, { "queue.discipline": "sharing", "server.clock": 2 }, /nobody waits/],
    [EVENT, { "queue.join": "1 - 0.3 * system" }, /system = 4/],
    [EVENT, { "server.speed": "0 * system" }, /always 0/],
    [EVENT, { "queue.retry": "{ probability: 1, after: 0 }" }, /stand still/],
    [EVENT, { "server.batch.max": 2, measures: "[work.mean]" }, /needs customers served singly: the service time/],
    [CHANNEL, { "access.s": 2 }, /no arrival slots/],
    [CHANNEL, { "access.mechanism": "static" }, /access.s: is missing/],
    [
      CHANNEL,
      { "access.mechanism": "static", frame: "{ length: 4, contention: [0, 1], arrival: [2] }" },
      /not a contention slot/,
    ],
    [CHANNEL, { measures: "[treeWait.mean]" }, /static or dynamic/],
  ])("refuses mistake %# with its cause", (input, overrides, message) =>
    expect(() => checkScenario(input, { overrides })).toThrow(message),
  );
});

describe("a damaged scenario is refused, or reads again to the same model", () => {
  const options = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
  const scenario = fc.constantFrom(...CASES.map((each) => each.scenario));
  const survives = (read: () => ReturnType<typeof checkScenario>): void => {
    let model: ReturnType<typeof read>;
    try {
      model = read();
    } catch (error) {
      expect(error).toBeInstanceOf(ScenarioError);
      expect((error as ScenarioError).problems).not.toEqual([]);
      return;
    }
    const again = checkScenario(JSON.parse(JSON.stringify(model.scenario)));
    expect({ ...again, scenario: undefined }).toEqual({ ...model, scenario: undefined });
  };
  const paths = (value: unknown, prefix: string): string[] =>
    Object.entries(typeof value === "object" ? (value ?? {}) : {}).flatMap(([key, inner]) => [
      prefix + key,
      ...paths(inner, `${prefix}${key}.`),
    ]);

  test("in its values", () => {
    const odd = fc.constantFrom(
      null,
      0,
      -1,
      0.5,
      1,
      1e6,
      1e15,
      1e-300,
      NaN,
      "n",
      "system",
      "customer",
      "1 - n",
      "[]",
      "{}",
      "[[1]]",
      true,
    );
    const property = fc.property(
      scenario,
      fc.nat(),
      fc.oneof(odd, odd, fc.jsonValue({ maxDepth: 2 })),
      (input, pick, value) => {
        const keys = paths(checkScenario(input).scenario, "");
        survives(() => checkScenario(input, { overrides: { [keys[pick % keys.length]]: value } }));
      },
    );
    fc.assert(property, options);
  });

  test("in its text", () => {
    const insertion = fc.string({ unit: fc.constantFrom(..."[]{}:,-&*!|>\"'#?%@ \n\t0e.“"), maxLength: 3 });
    const property = fc.property(scenario, fc.nat(), fc.nat(3), insertion, (input, pick, cut, inserted) => {
      const text = stringify(input);
      const at = pick % text.length;
      survives(() => readScenario(text.slice(0, at) + inserted + text.slice(at + cut)));
    });
    fc.assert(property, options);
  });
});
