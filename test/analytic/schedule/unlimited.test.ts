import { expect, it } from "vitest";
import { scheduledQueue } from "../../../src/analytic/schedule/queue/index.js";
import { scheduledUnlimited } from "../../../src/analytic/schedule/unlimited/index.js";
import { exponential } from "../../generators/event.js";
import { someCases } from "../cases.js";
import { expectClose } from "../exact.js";
import { answersOverTime, expectSame, expectWithinError, unlimitedMeans } from "./over-time.js";

const demand = [3, 0, 5, 1];
const arrivals = { process: "poisson", rate: "demand" };
const unlimited = (time, more = {}) => ({ count: "unlimited", time, ...more });
const station = (server, values = {}, more = {}) => ({
  model: "event",
  schedule: { step: 2, values: { demand, ...values }, ...more },
  arrivals,
  server,
});
const solved = (scenario, measures) => answersOverTime(scenario, measures, scheduledUnlimited);

it.each(someCases("schedules", ({ id }) => id.includes("unlimited")))("gives the reference case $id", (one) => {
  const names = Object.keys(one.expect);
  for (const [index, answers] of solved(one.scenario, names).entries())
    for (const [at, { [names[index]]: truth }] of [one.expect, ...one.intervals].entries())
      if (truth !== undefined)
        expectClose([answers[at].exact?.value], [truth], one.tolerance, [names[index]], one.absolute);
});

it.each([
  ["from empty", {}, 0, 1],
  ["with a backlog", { backlog: 7 }, 7, 1],
  ["in the periodic state", { repeat: true }, 0, 100],
])("lets each customer keep the work of its admission, %s", (_, more, backlog, periods) => {
  const size = [1, 4, 0.5, 9];
  const [means] = solved(station(unlimited(exponential("size")), { size }, more), ["system.mean"]);
  expectWithinError(means, unlimitedMeans(2, demand, size, backlog, periods));
});

it("agrees with the queue that has more servers than are ever busy, under a changing speed and with a backlog", () => {
  const measures = ["system.mean", "system.variance", "P(system>3)", "P(system=1)", "throughput"];
  const [server, values] = [unlimited(exponential(1), { speed: "pace" }), { pace: [1, 0.25, 2, 1] }];
  expectSame(
    solved(station(server, values, { backlog: 4 }), measures),
    answersOverTime(station({ ...server, count: 60 }, values, { backlog: 4 }), measures, scheduledQueue),
  );
});

it("counts a constant service that ends on a bound in the interval that starts there", () => {
  const scenario = station(unlimited(2), { demand: [0, 0, 1] }, { backlog: 6 });
  const [system, throughput] = solved(scenario, ["system.mean", "throughput"]);
  expectWithinError(system, [7 / 3, 6, 0, 1]);
  expectWithinError(throughput, [1, 0, 3, 0]);
});

it("takes rounds of feedback as one longer service", () => {
  const { schedule } = station({}, {}, { repeat: true });
  const stations = { desk: { server: unlimited(exponential(0.7)), next: { desk: 0.3 } } };
  const [means] = solved({ model: "network", schedule, arrivals, stations }, ["system.mean"]);
  expectWithinError(means, unlimitedMeans(2, demand, [1, 1, 1, 1], 0, 10));
});

it("chooses a scheduled route when the customer takes it, and not when it arrived", () => {
  const schedule = { step: 2, values: { demand: [4, 0, 0], share: [1, 0.25, 0] } };
  const stations = { first: { server: unlimited(2), next: { second: "share" } }, second: { server: unlimited(10) } };
  const [means] = solved({ model: "network", schedule, arrivals, stations }, ["system[second].mean"]);
  expectWithinError(means, [1, 0, 1, 2]);
});

it("does not count as leaving those of the backlog who never reach a station", () => {
  const schedule = { step: 2, values: { demand: [0, 1] }, backlog: 10 };
  const stations = { desk: { server: unlimited(1) } };
  const scenario = { model: "network", schedule, arrivals: { ...arrivals, path: { to: { desk: 0.6 } } }, stations };
  expectWithinError([solved(scenario, ["throughput"])[0][1]], [3]);
});

it("says why it has no delay under a changing speed", () => {
  const [[delay]] = solved(station(unlimited(1, { speed: "pace" }), { pace: [1, 2, 1, 2] }), ["delay.mean"]);
  expect(delay.exact).toBeUndefined();
  expect(delay.reason).toContain("speed changes");
});

it("gives a throughput of exactly 0 where nobody has come yet, though the mean delay is not solved", () => {
  const [answers] = solved(station(unlimited(exponential(1), { speed: "pace" }), { demand: [0, 1], pace: [1, 2] }), [
    "throughput",
  ]);
  expect(answers[1].exact?.value).toBe(0);
});
