import { describe, expect, it } from "vitest";
import { find, solve } from "../../src/index.js";
import type { JobRunner } from "../../src/jobs.js";
import { checkScenario } from "../../src/scenario/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { slotq } from "./command.js";

/** The parameter `s` hides the second, so the rate is read as 100 a millisecond. */
const SHADOWED = {
  model: "event",
  unit: "ms",
  parameters: { s: 4 },
  arrivals: { process: "poisson", rate: "400/s" },
  server: { count: "s", time: { dist: "exponential", mean: "2ms" } },
};
const WARNING = expect.stringContaining("s is both a parameter and a unit");

describe("the warnings about an unstable scenario", () => {
  it("are printed with exit code 3", () => {
    const { status, stdout, stderr } = slotq(["solve", "-", "--json"], { input: JSON.stringify(SHADOWED) });
    expect([status, stdout, stderr]).toEqual([3, "", WARNING]);
  });

  it("come with a simulation that overflows", async () => {
    const model = checkScenario({ ...SHADOWED, parameters: { s: 40 } });
    const runner: JobRunner = {
      concurrency: 1,
      run: async () => ({ status: "overflow", message: "too many customers" }),
      close: async () => {},
    };
    await expect(simulateStudy(model, { runner })).rejects.toMatchObject({ name: "Unstable", warnings: [WARNING] });
  });

  it("are kept by the points of a sweep and of a search", async () => {
    const sweep = await solve({ ...SHADOWED, sweep: { s: [3, 4] } }, { workers: 1 });
    const search = await find({ ...SHADOWED, find: { vary: { s: [3, 4] }, minimise: "s" } }, { workers: 1 });
    for (const { points, warnings } of [sweep, search]) {
      expect(points[0]).toMatchObject({ stable: false, warnings: [WARNING] });
      expect(warnings).toContainEqual(WARNING);
    }
  });
});
