import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkScenario, Design } from "../../src/scenario/index.js";
import type { NetworkModel } from "../../src/scenario/model/model.js";
import { reachOf } from "../../src/scenario/model/reach.js";
import { tiedNetworks } from "../generators/network.js";
import { EVENT, problemsOf, readScenario } from "./support.js";

const plain = { server: { time: 1 } };
const OPEN = {
  arrivals: { process: "poisson", rate: 0.1 },
  stations: { app: { ...plain, next: "db" }, db: { ...plain } },
};
const CLOSED = { arrivals: "{ process: finite, sources: 5 }" };
const CLASSES = { "arrivals.classes": "{ a: 0.5, b: 0.5 }" };

function read(overrides: Record<string, unknown>): NetworkModel {
  return checkScenario(OPEN, { overrides }) as NetworkModel;
}

const to = (station: number) => ({ type: "route", route: { type: "station", station } });

test("stations imply a network, which starts at the first and has the usual measures", () => {
  const model = read({ "stations.db.server.count": "unlimited" });
  expect(model).toMatchObject({ kind: "network", paths: [[to(0)]], warnings: [] });
  expect(model.measures.map(({ name }) => name).join(" ")).toBe(
    "system.mean delay.mean delay.p99 throughput failure " +
      "utilisation[app] throughput[app] system[app].mean wait[app].mean delay[app].mean " +
      "throughput[db] system[db].mean wait[db].mean delay[db].mean",
  );
});

test("steps leave out what is off", () => {
  const path =
    "[[app], { to: db, probability: 1, times: 1, retries: 0, timeout: unlimited }, { parallel: db, need: 1 }]";
  const branches = [0, 1].map((replica) => [{ type: "route", route: { type: "station", station: 1, replica } }]);
  expect(read({ "arrivals.path": path, "stations.db.replicas": 2 }).paths).toStrictEqual([
    [to(0), { type: "to", steps: [to(1)] }, { type: "parallel", branches, need: 1 }],
  ]);
});

test.each([
  ["{ db: 0.25, app: 0 }", { type: "chance", stations: [1], probabilities: [0.25], exit: 0.75 }],
  ["{ db: 0.5, exit: 0.5 }", { type: "chance", stations: [1], probabilities: [0.5], exit: 0.5 }],
  ["{ db: 0.9999999999 }", { type: "station", station: 1 }],
  ["{ among: [app, db], sample: 2 }", { type: "among", stations: [0, 1], balance: { rule: "fewest" } }],
])("the route %s", (next, route) => {
  expect(read({ "stations.app.next": next }).stations[0].next).toStrictEqual(route);
});

describe("classes", () => {
  test("a class that becomes makes comes last, and a map need cover only those that can get there", () => {
    const model = read({
      ...CLASSES,
      "stations.app": "{ server: { time: { a: 1, b: 2 } }, becomes: { a: c }, next: { c: db, b: exit } }",
      "stations.db.server.time": "{ c: 3 }",
    });
    expect(model.classes).toEqual({ names: ["a", "b", "c"], shares: [0.5, 0.5, 0] });
    expect(reachOf(model).classesAt).toEqual([[0, 1], [2]]);
    expect(model.stations[1].server.time).toEqual({ dist: "constant", value: 3 });
  });

  test.each([
    ["[app, db]", [1]],
    ["[{ to: app, probability: 0.5 }, db]", [0, 1]],
    ["[{ to: app, times: 2 }, db]", [2]],
    ["[{ to: app, times: { dist: poisson, mean: 1 } }, db]", [0, 1, 2]],
    ["[{ parallel: [app, app] }, db]", [0]],
    ["{ to: db, probability: 0 }", []],
  ])("on the path %s, those that reach db are %j", (path, classes) => {
    const app = { ...plain, becomes: { a: "b", b: "c" } };
    const model = read({ "arrivals.classes": "{ a: 1 }", "arrivals.path": path, "stations.app": app });
    expect(reachOf(model).classesAt[1]).toEqual(classes);
  });

  test("a closed class that circulates for ever has only the measures of stations", () => {
    const arrivals = "{ classes: { a: { process: finite, sources: 2 }, b: { process: poisson, rate: 0.1 } } }";
    const mixed = { arrivals, "stations.db.next": "{ a: app, b: exit }" };
    const model = read({ ...mixed, measures: ["delay[b].mean"] });
    expect(reachOf(model)).toMatchObject({ circulates: [true, false], trappedAt: [[0], [0]] });
    expect(model.measures.filter(({ name }) => !name.includes("["))).toEqual([]);
    expect(model.distributions).toEqual([]);
    for (const name of ["delay.mean", "throughput[a]", "visits[db]"])
      expect(problemsOf(() => read({ ...mixed, measures: [name] }))[0].cause).toMatch(/circulates for ever/);
  });

  test("a branch that is cancelled does not circulate for ever", () => {
    const circulates = (cancel: boolean) => {
      const path = { parallel: ["app", "db"], need: 1, cancel };
      return reachOf(read({ ...CLOSED, "arrivals.path": path, "stations.app.next": "app" })).circulates;
    };
    expect([circulates(false), circulates(true)]).toEqual([[true], [false]]);
  });
});

describe("measures", () => {
  test("selectors are spelt station, class, phase", () => {
    expect(read({ ...CLASSES, measures: ["wait[busy,b,db].p99"] }).measures.at(-1)).toMatchObject({
      name: "wait[db,b,busy].p99",
      quantity: { station: 1, class: 1, phase: "busy" },
    });
  });

  test("times are whole numbers only if every time of the network is", () => {
    const isWhole = (overrides: object) =>
      read({ arrivals: "{ interarrival: 3 }", ...overrides }).distributions[1].integerValued;
    const others = [{}, { "stations.db.server.time": 0.5 }, { "arrivals.path": "{ to: app, timeout: 1.5 }" }];
    expect(others.map(isWhole)).toEqual([true, false, false]);
  });

  test("the user's own names win over the new measures, and a parameter may have the name of a station", () => {
    const own = { parameters: { failure: 2, db: 3, wait: 1 }, derived: { visits: "failure * wait * visits[db]" } };
    const model = read({ ...own, "stations.db.server.count": "db" });
    expect(model.stations[1].server.count).toBe(3);
    expect(model.measures.map(({ name }) => name)).toEqual(
      expect.arrayContaining(["wait[db].mean", "visits[db]", "visits"]),
    );
    expect(model.measures.map(({ name }) => name)).not.toContain("failure");
  });
});

const FULL = "{ capacity: 1 }";
const BLOCKS = "{ capacity: 1, whenFull: block }";

// biome-ignore format: a table, one mistake a row
test.each<[Record<string, unknown>, string, RegExp]>([
  [{ "stations.app.servers": 8 }, "stations.app.servers", /server: \{ count: 8/],
  [{ "stations.app.time": 8 }, "stations.app.time", /server: \{ time:/],
  [{ "stations.app.balance": "least-connections" }, "stations.app.balance", /Write fewest/],
  [{ "arrivals.route": "[app, db]" }, "arrivals.route", /Write path:/],
  [{ server: plain.server }, "server", /each station has its own/],
  [{ model: "event" }, "stations", /model: network/],
  [{ observe: "{ time: 1 }" }, "observe", /steady state/],
  [{ "stations.app.next": "dbs" }, "stations.app.next", /not a station.*exit, app, db/],
  [{ "stations.app.next": "[db]" }, "stations.app.next", /one route.*among/],
  [{ "stations.app.next": "{ to: db, timeout: 1 }" }, "stations.app.next", /key of a step/],
  [{ "stations.app.next": "{ db: 0.7, exit: 0.4 }" }, "stations.app.next", /sum to 1.1/],
  [{ "stations.apps.replicas": 2 }, "stations.apps.replicas", /Did you mean app\?/],
  [{ "app.replicas": 2 }, "app.replicas", /Write stations.app.replicas/],
  [{ "stations.exit": plain }, "stations.exit", /taken/],
  [{ "arrivals.classes": "{ db: 1 }" }, "arrivals.classes", /both a class and a station/],
  [{ ...CLASSES, "stations.app.next": "{ a: db }" }, "stations.app.next", /no route for the class b/],
  [{ ...CLASSES, "stations.db.server.time": "{ a: 1 }" }, "stations.db.server.time", /no value for the class b/],
  [{ "stations.app.becomes": "{ a: b }" }, "stations.app.becomes", /needs classes/],
  [{ "stations.db.replicas": 2, "stations.db.sample": 3 }, "stations.db.sample", /only 2/],
  [{ "stations.db.replicas": 1e6 }, "stations", /1000001 replicas/],
  [{ "stations.db.replicas": 2, "arrivals.path": "{ among: [app, db], balance: fewest }" }, "arrivals.path.among.1", /has replicas/],
  [{ "arrivals.path": "{ parallel: [app, db], need: 3 }" }, "arrivals.path.need", /only 2 branches/],
  [{ "arrivals.path": "{ parallel: db, timeout: 3 }" }, "arrivals.path", /to: \{ parallel/],
  [{ "arrivals.path": "{ to: app, times: 1.5 }" }, "arrivals.path.times", /whole numbers/],
  [{ "arrivals.path": "{ to: { to: exit, times: 1e4 }, times: 1e4 }" }, "arrivals.path.times", /limit/],
  [{ "arrivals.path": "{ to: app, retries: 3, backoff: 2 - attempt }" }, "arrivals.path.backoff", /attempt = 3/],
  [{ "arrivals.rate": "2.5 - system" }, "arrivals.rate", /system = 3/],
  [{ arrivals: "{ process: finite, sources: 2, idle: { dist: exponential, mean: 1 }, excluding: nobody }" }, "arrivals.excluding", /single queue/],
  [{ "stations.app.calls": "db", "stations.app.queue.discipline": "sharing" }, "stations.app.calls", /sharing/],
  [{ "stations.db.queue": BLOCKS, "stations.app.server.batch.max": 2 }, "stations.app.next", /db, which blocks/],
  [{ "stations.app.queue": "{ capacity: 1, whenFull: db }", "stations.db.queue": "{ capacity: 1, whenFull: app }" }, "stations.db.queue.whenFull", /db -> app -> db/],
  [{ "stations.app.queue": "{ capacity: 1, whenFull: db }", "stations.db": "{ server: { time: 0 }, next: app }" }, "stations.db", /one instant/],
  [{ "stations.db": "{ server: { time: 0 }, calls: db }" }, "stations.db", /db -> db/],
  [{ ...CLOSED, "stations.app.queue": FULL }, "arrivals.idle", /app can turn a customer away/],
  [{ ...CLOSED, "stations.app.server.time": 0, "stations.db.queue": FULL }, "arrivals.idle", /db can turn/],
  [{ ...CLOSED, "arrivals.path": "[exit, db]", "stations.db.queue": BLOCKS }, "arrivals.idle", /db can turn/],
  [{ ...CLOSED, "arrivals.path": "{ to: [exit, db], timeout: 5 }", "stations.db.queue": BLOCKS }, "arrivals.idle", /db can turn/],
  [{ ...CLOSED, "arrivals.path": "{ parallel: [app, exit], need: 1 }" }, "arrivals.idle", /end in no time/],
  [{ measures: ["wait.mean"] }, "measures.0", /wait\[app\].mean/],
  [{ measures: ["failure[db]"] }, "measures.0", /end to end/],
  [{ measures: ["batchSize[db].mean"] }, "measures.0", /no meaning at db.*server.batch/],
  [{ measures: ["work[db].mean"], "stations.db.replicas": 2 }, "measures.0", /has replicas/],
  [{ measures: ["delay[app,db].mean"] }, "measures.0", /two selectors/],
])("%j is refused at %s", (overrides, key, message) => {
  const problems = problemsOf(() => read(overrides));
  expect(problems.map((problem) => problem.key)).toEqual([key]);
  expect(`${problems[0].cause} ${problems[0].remedy}`).toMatch(message);
});

test("a client at the top is shown its place, and the other models point to networks", () => {
  expect(problemsOf(() => checkScenario({ ...OPEN, client: {} }))[0].remedy).toMatch(/path: \{ to: app, timeout/);
  expect(problemsOf(() => checkScenario({ ...EVENT, measures: "visits" }))[0].remedy).toBe("It needs model: network.");
});

// biome-ignore format: a table, one network a row
test.each<Record<string, unknown>>([
  { ...CLOSED, "stations.app.queue": "{ capacity: 4 }" },
  { ...CLOSED, "stations.app.queue": BLOCKS },
  { ...CLOSED, "stations.db.queue": FULL },
  { ...CLOSED, "stations.app.queue": FULL, "arrivals.path": "{ to: app, retries: 1, backoff: 1 }" },
  { ...CLOSED, "arrivals.path": "{ to: app, probability: 0.5 }" },
  { "stations.app": "{ server: { time: 0 }, calls: { to: db, times: 3 }, next: { app: 0.5 } }" },
  { "stations.app.server.time": 0, "stations.db.server.time": 0, "arrivals.path": "{ to: app, times: 3 }" },
  { ...CLASSES, "stations.app": "{ server: { time: { a: 0, b: 1 } }, becomes: { a: b }, next: { app: 0.5, db: 0.5 } }" },
])("%j cannot loop at one instant", (overrides) => {
  expect(read(overrides).kind).toBe("network");
});

// biome-ignore format: a table, one warning a row
test.each<[Record<string, unknown>, RegExp]>([
  [{ "stations.app.next": null }, /^stations.db: .*no customer reaches/],
  [{ "stations.db.balance": "fewest" }, /^stations.db.balance: has no effect/],
  [{ "stations.db.queue.whenFull": "block" }, /^stations.db.queue.whenFull: .*never full/],
  [{ "stations.app.queue": BLOCKS }, /^stations.app.queue.whenFull: .*from outside/],
  [{ "stations.db.queue": BLOCKS, "arrivals.path": "[app, db]" }, /db is a later step/],
  [{ "stations.app.next": "{ db: 3ms }" }, /^stations.app.next.db: .*time/],
  [{ "stations.db.queue.quantum": 1 }, /^stations.db.queue.quantum: has no effect/],
  [{ "arrivals.path": "[{ to: app, backoff: 1 }]" }, /^arrivals.path.0.backoff: .*no retries/],
  [{ "arrivals.path": "{ to: app, cancel: true }" }, /^arrivals.path.cancel: .*no timeout/],
])("%j draws a warning", (overrides, warning) => {
  expect(read(overrides).warnings).toEqual([expect.stringMatching(warning)]);
});

test("a key that matters at another point of a sweep draws no warning", () => {
  const sweep = { "stations.db.replicas": [1, 2] };
  const design = new Design({ ...OPEN, sweep }, { overrides: { "stations.db.balance": "fewest" } });
  expect(design.firstModel().warnings).toEqual([]);
});

test("steps may be nested 64 deep, and no deeper", () => {
  const nested = (depth: number) =>
    readScenario(
      `stations: { app: { server: { time: 1 } } }\narrivals: { interarrival: 2, path: ${"{ parallel: [[".repeat(depth)}app${"]] }".repeat(depth)} }`,
    );
  expect(nested(64).kind).toBe("network");
  expect(problemsOf(() => nested(65))[0].cause).toMatch(/steps are nested more than 64/);
});

test("a path through a thousand stations is read, and more than 10,000 are refused", () => {
  const line = (length: number) => {
    const path = Array.from({ length }, (_, index) => `s${index}`);
    return { arrivals: { ...OPEN.arrivals, path }, stations: Object.fromEntries(path.map((name) => [name, plain])) };
  };
  expect(checkScenario(line(1000)).measures).toHaveLength(5 + 5 * 1000);
  expect(problemsOf(() => checkScenario(line(10001)))[0].cause).toMatch(/at most 10000/);
});

test("the filled-in scenario of any network reads to the same model", () => {
  for (const scenario of fc.sample(tiedNetworks(), { numRuns: 10, seed: 1 })) {
    const model = checkScenario(scenario);
    expect(checkScenario(JSON.parse(JSON.stringify(model.scenario)))).toEqual(model);
  }
});
