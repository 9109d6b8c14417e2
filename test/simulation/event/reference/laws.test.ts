/** Laws that hold on every path. They test the kernel without the reference, and so the rules that both follow. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../../src/scenario/index.js";
import type { EventModel } from "../../../../src/scenario/model/model.js";
import { classScenarios } from "../../../generators/classes.js";
import { tiedScenarios } from "../../../generators/ties.js";
import { kernelPath } from "./kernel.js";
import { sum } from "./time.js";

const WINDOW = { from: 2.5, to: 40.5 };
const END = 100;
const scenarios = fc.oneof(classScenarios(), tiedScenarios());

function pathOf(scenario: object, seed: number, measures: string[]): ReturnType<typeof kernelPath> {
  return kernelPath(checkScenario({ ...scenario, measures }) as EventModel, seed, WINDOW, END);
}

it("keeps Little's law for each class", () => {
  const property = fc.property(scenarios, fc.nat(), (scenario, seed) => {
    const { fates, arrived, quantities } = pathOf(scenario, seed, ["system[a].mean", "system[b].mean"]);
    fc.pre(fates.slice(0, arrived).filter(Boolean).length === arrived);
    for (const [index, name] of ["a", "b"].entries()) {
      const stays = fates
        .filter(({ classIndex }) => classIndex === index)
        .map(({ at, stay }) => Math.max(0, Math.min(at, WINDOW.to) - Math.max(at - stay, WINDOW.from)));
      expect(quantities[`system[${name}]`].mean * (WINDOW.to - WINDOW.from)).toBeCloseTo(sum(stays), 7);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 40, unbiased: true });
});

const SRPT = { discipline: "shortest", preempt: "resume" };
const KEEPING_WORK = [
  ...["fifo", "lifo", "random", "priority", "shortest", "sharing"].map((discipline) => ({ discipline })),
  ...["priority", "lifo"].map((discipline) => ({ discipline, preempt: "resume" })),
  { discipline: "round-robin", quantum: 0.4 },
  { discipline: "sharing", weights: { a: 3 } },
];

/** One server that loses nobody, with arrivals that do not depend on the order of service. */
const singleServers = scenarios
  .filter(({ arrivals, server }) => !server.batch && !/finite|system/.test(JSON.stringify(arrivals)))
  .map(({ arrivals, server: { time } }) => ({ model: "event", arrivals, server: { time } }));

it("has the same work present under every order that keeps it", () => {
  const property = fc.property(singleServers, fc.nat(), (scenario, seed) => {
    const [first, ...others] = [SRPT, ...KEEPING_WORK].map((queue) => {
      const { quantities, scalars } = pathOf({ ...scenario, queue }, seed, ["work.mean", "workFound.mean"]);
      const { numerator, denominator } = scalars.utilisation;
      return [quantities.work.mean, quantities.workFound.mean, numerator / denominator];
    });
    for (const figures of others) expect(figures).toEqual(first.map((figure) => expect.closeTo(figure, 7)));
  });
  fc.assert(property, { seed: 3, numRuns: 10, unbiased: true });
});

// The arrivals are the same, so SRPT never has more present if each of its departures in turn comes no later.
it("never has more present under SRPT than under another order (Schrage 1968)", () => {
  const property = fc.property(singleServers, fc.nat(), (scenario, seed) => {
    const orders = [SRPT, ...KEEPING_WORK, { discipline: "lifo", preempt: "restart" }];
    const [best, ...others] = orders.map((queue) =>
      pathOf({ ...scenario, queue }, seed, [])
        .fates.flatMap(({ at }) => at)
        .sort((a, b) => a - b),
    );
    for (const departures of others) expect(departures.filter((time, k) => !(best[k] <= time + 1e-9))).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 10, unbiased: true });
});
