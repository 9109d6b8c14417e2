import { describe, expect, it } from "vitest";
import { answers, expectExact, exponential, poisson } from "./support.js";

const queue = { discipline: "round-robin", quantum: 0.3 };

describe("round robin", () => {
  it("has the counts and the mean delay of FIFO under exponential work", () => {
    const mm1 = { arrivals: poisson(0.75), queue, server: { time: exponential(1) } };
    expectExact(mm1, { "delay.mean": 4, "P(system>2)": 0.75 ** 3, "busyPeriod.mean": 4 });
    const mm2 = {
      arrivals: { ...poisson(1), classes: { a: 0.25, b: 0.75 } },
      queue,
      server: { ...mm1.server, count: 2 },
    };
    expectExact(mm2, { "delay[a].mean": 4 / 3, "queue.mean": 1 / 3, "system[b].mean": 1 });
  });

  it("takes nothing from FIFO that depends on the order", () => {
    const names = ["wait.mean", "delay.variance", "P(delay>1)", "answeredWithin(1)", "delay[work>1].mean"];
    const found = answers({ arrivals: poisson(0.75), queue, server: { time: exponential(1) } }, names);
    expect(found.filter(({ exact }) => exact)).toEqual([]);
  });

  it.each([
    ["other work", { queue, server: { time: 1 } }],
    ["patience", { queue: { ...queue, patience: exponential(2) }, server: { time: exponential(1) } }],
  ])("has no exact mean count with %s", (_, scenario) => {
    expect(answers({ arrivals: poisson(0.75), ...scenario }, ["system.mean"])[0].exact).toBeUndefined();
  });
});
