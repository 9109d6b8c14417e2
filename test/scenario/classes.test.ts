import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkScenario, scenarioJsonSchema } from "../../src/scenario/index.js";
import { hasIntegerTimes } from "../../src/scenario/measures/integer-times.js";
import type { EventModel } from "../../src/scenario/model/model.js";
import { classScenarios } from "../generators/classes.js";
import { EVENT, SLOTTED } from "./support.js";

const poisson = (rate) => ({ process: "poisson", rate });
const exponential = (mean) => ({ dist: "exponential", mean });
const constant = (value) => ({ dist: "constant", value });
const byClass = (...values) => ({ dist: "by-class", byClass: values });

const TWO = { ...EVENT, arrivals: { classes: { sales: poisson(0.1), support: poisson(0.2) } } };
const FAILURES = { after: 100, repair: 5 };
const PREEMPT = { "queue.discipline": "priority", "queue.preempt": "resume" };
const ROUND_ROBIN = { "queue.discipline": "round-robin", "queue.quantum": 1 };
const SHARING = { "queue.discipline": "sharing" };

const read = (overrides, input: object = TWO) => checkScenario(input, { overrides }) as EventModel;
const namesOf = ({ measures }: EventModel) => measures.map(({ name }) => name);

describe("classes that differ", () => {
  it("have their own arrivals and groups, in the scenario's unit", () => {
    const { arrivals, classes } = read({
      unit: "min",
      "arrivals.classes.sales.rate": "120/h",
      "arrivals.classes.support": { interarrival: "30s", batch: 2 },
    });
    expect(classes).toEqual({ names: ["sales", "support"] });
    expect(arrivals).toEqual({
      process: "per-class",
      streams: [
        { arrivals: poisson(2) },
        { arrivals: { process: "renewal", interarrival: constant(0.5) }, group: constant(2) },
      ],
    });
  });

  it("take the default of a map, and otherwise join and never give up", () => {
    const { queue, server } = read({
      "server.time": { default: "1min", support: 3 },
      "queue.join": { support: "50%" },
      "queue.patience": { sales: 4 },
    });
    expect(server.time).toEqual(byClass(constant(60), constant(3)));
    expect(queue.join).toEqual(byClass(1, 0.5));
    expect(queue.patience).toEqual(byClass(constant(4), undefined));
    expect(read({ "queue.patience": { sales: "unlimited", default: 4 } }).queue.patience).toEqual(
      byClass(undefined, constant(4)),
    );
    const slotted = read({ "arrivals.classes": { a: 0.5, b: 0.5 }, "server.time": { a: 1, b: 2 } }, SLOTTED);
    expect(slotted.server.time).toEqual(byClass(constant(1), constant(2)));
  });

  it("are given one value where they do not differ", () => {
    const { queue, server } = read({
      ...SHARING,
      "queue.weights": { default: 2 },
      "server.time": { sales: "1 + customer", support: "1 + customer" },
    });
    expect([queue, server.time.dist]).toEqual([{ discipline: "sharing" }, "varying"]);
    expect(read({ "server.speed": [2, 2] }).server).toEqual(read({ "server.speed": 2, "server.count": 2 }).server);
    expect(read({ "server.speed": [1, 3, 2] }).server).toMatchObject({ count: 3, speed: 1, speeds: [3, 2, 1] });
  });

  it("may be switched off by a rate of 0, and then have no default measure", () => {
    const names = namesOf(read({ "arrivals.classes.sales.rate": 0 }));
    expect(names.filter((name) => name.includes("["))).toEqual(["delay[support].mean"]);
  });

  it("give a scenario that editors accept, and that reads again to the same model", () => {
    const isValid = new Ajv({ strict: false }).compile(scenarioJsonSchema());
    for (const input of fc.sample(classScenarios(), { numRuns: 25, seed: 1 })) {
      const model = checkScenario(input);
      expect([isValid(input), isValid(model.scenario)]).toEqual([true, true]);
      expect(checkScenario(JSON.parse(JSON.stringify(model.scenario)))).toEqual(model);
    }
  });
});

describe("a mistake", () => {
  it.each([
    [{ "server.time": { sales: 1 } }, /no value for the class support/],
    [{ "server.time": { sails: 1, suport: 2 } }, /time.suport: is not a class.*\n.*Did you mean support/],
    [{ "queue.join": { others: 0.5 } }, /join.others: is not a class/],
    [{ "server.time": { mean: 1 } }, /time.dist: is missing/],
    [{ "server.time": { sales: { mean: 1 }, default: 1 } }, /time.sales.dist: is missing/],
    [{ "server.time": exponential(1), "server.time.sales.mean": 3 }, /time.sales: is a class, but/],
    [{ "server.time": { sales: "3 - customer", default: 1 } }, /time.sales.*customer = 4/],
    [{ "server.time": { sales: "3/s", default: 1 } }, /time.sales: .*rate/],
    [{ "server.time": { sales: 1, default: 2 }, "server.batch.max": 2 }, /cannot differ by class/],
    [{ "server.time": { default: 1 }, arrivals: poisson(1) }, /there are no classes/],
    [{ "server.time": { default: 1 }, "arrivals.classes.default": poisson(1) }, /a class is named default/],
    [{ "queue.join": { support: "1 - system / 4" } }, /join.support: .*system = 5/],
    [{ "queue.join": { default: 0 } }, /nobody is ever served/],
    [{ "arrivals.classes.sales.rate": "2 - system" }, /sales.rate: .*system = 3/],
    [{ "arrivals.classes.sales.rate": 0, "arrivals.classes.support.rate": 0 }, /no customers arrive/],
    [{ "arrivals.classes.sales": 0.5 }, /sales: needs arrivals of its own/],
    [{ "arrivals.classes.sales": { process: "trace", times: [1] } }, /arrivals\.class\./],
    [{ "arrivals.classes.sales.classes": { a: 1 } }, /sales.classes: unknown key/],
    [{ "arrivals.batch": 2 }, /each class has its own arrivals/],
    [{ "queue.discipline": "SRPT" }, /shortest, with queue.preempt: resume/],
    [{ "queue.discipline": "preemptive" }, /priority, with queue.preempt/],
    [{ "queue.discipline": "rr" }, /quantum: is missing/],
    [{ "queue.preemptive": true }, /Write preempt: resume/],
    [{ ...PREEMPT, "queue.preempt": true }, /Write resume/],
    [{ "queue.discipline": "sjf", "queue.preempt": "restart" }, /makes it SRPT/],
    [{ "queue.discipline": "shortest", "server.batch.max": 2 }, /batch: cannot be used with shortest/],
    [{ ...ROUND_ROBIN, "server.batch.max": 2 }, /batch: cannot be used with round-robin/],
    [{ ...ROUND_ROBIN, "server.collisions": true }, /collisions: cannot be used with round-robin/],
    [{ ...ROUND_ROBIN, "queue.quantum": "2/s" }, /quantum: .*rate/],
    [{ ...PREEMPT, "server.batch.max": 2 }, /batch: cannot be used with queue.preempt/],
    [{ ...PREEMPT, "server.clock": 1 }, /clock: cannot be used with queue.preempt/],
    [{ ...SHARING, "server.failures": FAILURES }, /failures: cannot be used with sharing/],
    [{ ...SHARING, "server.speed": [2, 1] }, /speed: cannot be used with sharing/],
    [{ ...SHARING, "queue.weights.sales": 2, "server.count": 2 }, /weights: cannot be used with several/],
    [{ ...SHARING, "queue.weights.sales": 0 }, /weights.sales/],
    [{ "server.failures": FAILURES, "server.count": "unlimited" }, /failures: cannot be used with unlimited/],
    [{ "server.failures": FAILURES, "server.collisions": true }, /collisions: cannot be used with server.failures/],
    [{ "server.failures": { after: 0, repair: 1 } }, /after: is always 0/],
    [{ "server.failures": { mtbf: 9, mttr: 1 } }, /Give after[\s\S]*Give repair/],
    [{ "server.mtbf": 9 }, /Write failures/],
    [{ "server.speed": [2, 1], "server.count": 3 }, /lists 2 speeds, but server.count is 3/],
  ])("is named: %j", (overrides, message) => expect(() => read(overrides)).toThrow(message));

  it.each([
    [{ "queue.preempt": "resume" }, /preempt: has no effect: the discipline is fifo/],
    [{ ...PREEMPT, "queue.capacity": 0 }, /preempt: has no effect: nobody ever waits/],
    [{ "queue.quantum": 1 }, /quantum: has no effect/],
    [{ "queue.weights.sales": 2 }, /weights: has no effect/],
    [{ "server.failures": { after: 9, repair: 0 } }, /failures: has no effect/],
    [{ "server.time": { sales: 1, support: 2, default: 3 } }, /default: has no effect/],
    [{ "server.time": { sales: 0, support: 2 }, measures: ["slowdown.p99"] }, /no work are left out/],
  ])("that changes no figure is a warning: %j", (overrides, message) =>
    expect(read(overrides).warnings.join("\n")).toMatch(message),
  );

  it("is not seen where one place in the line is enough to matter", () => {
    for (const order of [PREEMPT, ROUND_ROBIN]) expect(read({ ...order, "queue.capacity": 1 }).warnings).toEqual([]);
  });
});

it.each([
  [{}, true],
  [{ ...ROUND_ROBIN, "server.failures": FAILURES, "queue.patience.sales": 3 }, true],
  [{ "arrivals.classes.support.interarrival": 2.5 }, false],
  [{ "server.time": { sales: 1, support: 1.5 } }, false],
  [{ "queue.patience.support": 0.5 }, false],
  [{ ...ROUND_ROBIN, "queue.quantum": 0.5 }, false],
  [{ "server.speed": [1, 3] }, false],
  [{ "server.failures": { ...FAILURES, after: 9.5 } }, false],
  [{ "server.failures": { ...FAILURES, repair: 0.5 } }, false],
])("with %j, all times are integers: %s", (overrides, expected) => {
  const arrivals = { classes: { sales: { interarrival: 5 }, support: { interarrival: 7 } } };
  expect(hasIntegerTimes(read(overrides, { ...EVENT, arrivals }))).toBe(expected);
});

describe("the measures of retrials, pre-emption and failures", () => {
  const all = {
    ...PREEMPT,
    "queue.capacity": 2,
    "queue.retry": { probability: 0.5, after: 1 },
    "server.failures": FAILURES,
  };
  const added = ["totalDelay.mean", "totalDelay.p99", "preemptions", "down"];

  it("are reported without asking", () => expect(namesOf(read(all))).toEqual(expect.arrayContaining(added)));

  it("give way to the user's own names", () => {
    const model = read({
      ...all,
      parameters: { down: 5, slowdown: 2 },
      derived: { totalDelay: "slowdown * delay.mean + down", preemptions: "2 * totalDelay" },
    });
    const own = model.measures.filter(({ name }) => /^(totalDelay|preemptions|down|slowdown)/.test(name));
    expect(own.map(({ name, type }) => [name, type])).toEqual([
      ["totalDelay", "derived"],
      ["preemptions", "derived"],
    ]);
  });
});
