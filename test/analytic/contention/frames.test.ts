import { describe, expect, it } from "vitest";
import { branchingProcess, rootChain, rootCollocation } from "../../../src/analytic/contention/solvers.js";
import { contentionStability } from "../../../src/analytic/contention/stability.js";
import type { ContentionModel } from "../../../src/scenario/model/model.js";
import { steps } from "../../../src/simulation/index.js";
import { answers, exact, expectClose, expectExact } from "../exact.js";
import { channel, poisson } from "./support.js";

const framed = (access: object, perFrame: number, distance: number, branches = 3) => ({
  model: "contention",
  arrivals: poisson(perFrame / 18),
  tree: { branches },
  access,
  frame: { length: 18, distance },
});
const [GATED, FREE, DYNAMIC] = [{ mechanism: "gated" }, { mechanism: "free" }, { mechanism: "dynamic", s: 2 }];
const stabilityOf = (scenario: object) => contentionStability.judge(channel(scenario) as ContentionModel);

describe("collocation over the size of the roots", () => {
  const names = ["delay", "wait", "service", "atGate", "treeLength"]
    .flatMap((name) => [`${name}.mean`, `${name}.variance`])
    .concat("system.mean", "treeRate", "utilisation");

  it.each([
    [GATED, 0.55, 2, rootChain],
    [FREE, 1.1, 4, branchingProcess],
  ])("agrees with the chain of all tree lengths for %j", (access, perFrame, branches, chain) => {
    const scenario = framed(access, perFrame, 5, branches);
    expectClose(exact(scenario, names, rootCollocation), exact(scenario, names, chain), 1e-9, names);
  });

  it("reaches van den Broek's heavy load under gated access", () => {
    expectExact(framed(GATED, 1.09, 6), { "delay.mean": 367.1772 }, rootCollocation, 2e-7);
  });

  it("gives no delay for breadth-first trees", () => {
    const scenario = { ...framed(GATED, 0.9, 6), tree: { order: "breadth-first" } };
    expect(answers(scenario, ["delay.mean"], rootCollocation)[0].exact).toBeUndefined();
  });
});

it("finds free access unstable at 1.15 requests a frame, unless its slots are far apart", () => {
  expect([6, 9].map((distance) => stabilityOf(framed(FREE, 1.15, distance)).stable)).toEqual([false, true]);
});

describe("dynamic access in a frame", () => {
  it("is a slower channel without data slots if its slots are a frame apart", () => {
    const names = ["delay.mean", "delay.variance", "work.mean", "capacity"];
    const [mean, variance, work, capacity] = exact(
      { model: "contention", arrivals: poisson(0.75), access: DYNAMIC },
      names,
    );
    // A request waits 0 to 17 slots for the next frame, and its last slot takes 1 slot, not 18.
    const truth = [18 * (mean - 1) + 8.5 + 1, 18 ** 2 * variance + (18 ** 2 - 1) / 12, work, capacity / 18];
    expectClose(exact(framed(DYNAMIC, 0.75, 18), names), truth, 1e-10, names);
  });

  it("is gated access if no tree is ever interrupted", () => {
    const names = ["delay.mean", "delay.variance"];
    const uninterrupted = framed({ mechanism: "dynamic", s: 100 }, 0.3, 4);
    expectClose(exact(uninterrupted, names), exact(framed(GATED, 0.3, 4), names), 1e-10, names);
  });

  it("has the capacity of static access, 1.2396 a frame, whatever the distance", () => {
    expect([1.239, 1.24].map((perFrame) => stabilityOf(framed(DYNAMIC, perFrame, 3)).stable)).toEqual([true, false]);
  });

  it("is simulated with its slots where the rule puts them", () => {
    const model = channel({ ...framed(DYNAMIC, 4, 2), frame: { length: 5, distance: 2 } });
    const uses = steps(model, 1, 2000).rows.map((row) => String(row[2]));
    const pattern = uses.map((use) => ({ root: "A", resolution: "r", data: "." })[use]).join("");
    const periods = new Set(pattern.split(/(?=A)/).slice(0, -1));
    expect(periods).toEqual(new Set(["A....", "A.r.......", "A.r.r.........."]));
  });
});
