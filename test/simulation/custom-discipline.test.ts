import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { solveModel } from "../../src/analytic/index.js";
import { ScenarioError } from "../../src/scenario/error.js";
import { checkScenario } from "../../src/scenario/index.js";
import { type LineFactory, replicate } from "../../src/simulation/index.js";

const scenario = {
  parameters: { headStart: 0 },
  arrivals: { count: { dist: "bernoulli", p: 0.4 }, classes: { urgent: 0.3, routine: 0.7 } },
  server: { time: { dist: "geometric", shift: 1, mean: 2 } },
};
const replication = { seed: 1, stage: "test", index: 0, warmup: 100, length: 5000 };

function runWith(factory: unknown, headStart = 0) {
  const model = checkScenario({ ...scenario, parameters: { headStart } }, { customDiscipline: true });
  return replicate(model, replication, { customQueue: factory as LineFactory });
}

describe("a user's own discipline", () => {
  it("runs from the manual's example, which goes from FIFO to priority", async () => {
    const page = readFileSync(new URL("../../docs/how-to/own-discipline.md", import.meta.url), "utf8");
    const code = /```js\n([^`]*)```/.exec(page)?.[1] ?? "";
    expect(code.split("\n").length).toBeLessThan(30);
    const { default: factory } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
    const builtIn = (discipline: string) =>
      replicate(checkScenario({ ...scenario, queue: { discipline } }), replication);
    expect(runWith(factory, 0)).toEqual(builtIn("fifo"));
    expect(runWith(factory, 1e9)).toEqual(builtIn("priority"));
  });

  it.each([true, false])("can order by work, and loses those who renege (with remove: %s)", (removes) => {
    const system = {
      model: "event",
      arrivals: { process: "poisson", rate: 4 },
      server: { time: { dist: "uniform", min: 0.1, max: 2 }, speed: 2 },
    };
    const patience = { dist: "exponential", mean: 3 };
    const model = checkScenario(
      { ...system, queue: { patience } },
      { customDiscipline: true, disciplineUsesWork: true },
    );
    const customQueue = () => {
      const works = new Map();
      return {
        add(customer, _rank, _now, work) {
          if (!(work >= 0.1 && work <= 2)) throw new Error(`work ${work}`);
          works.set(customer, work);
        },
        take() {
          const [least] = [...works].reduce((a, b) => (b[1] < a[1] ? b : a));
          works.delete(least);
          return least;
        },
        ...(removes && { remove: (customer) => works.delete(customer) }),
      };
    };
    const short = { ...replication, length: 1000 };
    const shortest = checkScenario({ ...system, queue: { patience, discipline: "shortest" } });
    expect(replicate(model, short, { customQueue })).toEqual(replicate(shortest, short));
    expect(solveModel(model).measures["system.mean"].exact).toBeUndefined();
  });

  it.each([
    [undefined, /not a function/],
    [() => ({}), /lacks add\(\) or take\(\)/],
    [() => ({ add() {}, take() {} }), /lost a customer/],
    [() => ({ add() {}, take: () => 0 }), /customer 0, who was taken before/],
    [() => ({ add() {}, take: () => 1e9 }), /never added/],
    [() => ({ add() {}, take: () => ({}) }), /type object/],
    [() => ({ add: () => JSON.parse("{"), take() {} }), /add\(\) threw an error/],
  ])("is refused with the cause: %#", (factory, cause) => {
    expect(() => runWith(factory)).toThrow(ScenarioError);
    expect(() => runWith(factory)).toThrow(cause);
  });
});
