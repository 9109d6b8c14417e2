import { describe, expect, it } from "vitest";
import type { JobRunner } from "../../../src/jobs.js";
import type { Point, SweepResult } from "../../../src/result.js";
import { checkScenario, Design, ScenarioError } from "../../../src/scenario/index.js";
import { type Interrupted, simulateStudy, solveStudy } from "../../../src/study/index.js";
import { runSweep } from "../../../src/study/sweep/index.js";
import type { Journal, PointOptions } from "../../../src/study/sweep/point.js";
import { inlineRunner } from "../../../src/workers/inline.js";

const LINK = {
  parameters: { rate: 0.1 },
  arrivals: { count: { dist: "poisson", mean: "rate" } },
  server: { time: 2 },
  run: { length: 2000 },
};
const runner = inlineRunner();

function sweep(keys: object, options: Partial<PointOptions> = {}, study = solveStudy): Promise<SweepResult> {
  return runSweep(new Design({ ...LINK, ...keys }), study, { runner, ...options });
}

describe("a sweep", () => {
  it("solves each point, and says why it could not", async () => {
    const { points, warnings } = await sweep({ sweep: { rate: [0.25, 0.6, -1, 0.4] } });
    // Pollaczek-Khinchine for a service of two slots.
    for (const at of [0, 3]) {
      const rate = points[at].parameters.rate as number;
      expect(points[at].measures["delay.mean"].analytic?.value).toBeCloseTo(2 + (2 * rate) / (1 - 2 * rate), 9);
    }
    expect(points[1]).toMatchObject({ stable: false, load: 1.2, reason: expect.stringContaining("1.2") });
    expect(points[1].error).toBeUndefined();
    expect(points[2]).toMatchObject({ error: "bad-input", reason: expect.stringContaining("arrivals.count.mean") });
    expect(warnings).toEqual([expect.stringContaining("rate=-1")]);
  });

  it("goes on after a fault at one point", async () => {
    const faulty: JobRunner = {
      concurrency: 2,
      close: async () => {},
      run: (job) => (job.model.parameters.rate === 0.2 ? Promise.reject(new Error("boom")) : runner.run(job)),
    };
    const { points } = await sweep({ sweep: { rate: [0.1, 0.2, 0.3] } }, { runner: faulty });
    expect(points.map(({ error }) => error)).toEqual([undefined, "fault", undefined]);
  });

  it("is refused for a mistake that every point has", async () => {
    await expect(sweep({ sweep: { rate: "0:0.4:0.00001" }, queue: { capcity: 1 } })).rejects.toThrow("capacity");
    await expect(sweep({ sweep: { rate: [-1, -2] } })).rejects.toThrow(ScenarioError);
  });

  it("gives at each point what that point's scenario gives alone, and can be run again", async () => {
    const result = await sweep({ sweep: { "server.time": [1, 2] }, plot: { y: "P(wait > 1)" } }, {}, simulateStudy);
    const [first, { variant, parameters, ...second }] = result.points;
    expect(second).toEqual(await simulateStudy(checkScenario(second.scenario), { runner }));
    expect(result.plot).toEqual({ x: "server.time", y: ["P(wait>1)"], log: false });
    expect(Object.keys(first.measures)).toContain("P(wait>1)");
    expect(await runSweep(new Design(result.scenario), simulateStudy, { runner })).toEqual(result);
  });

  it("keeps distributions only if it is small or asked to", async () => {
    const laws = ({ points }: SweepResult): string[] => Object.keys(points[0].distributions);
    const large = { sweep: { rate: "0.6:1.2:0.01" }, variants: { a: { "server.time": 1 } }, queue: { capacity: 2 } };
    expect(laws(await sweep({ sweep: { rate: [0.1] } }))).toEqual(["system", "delay"]);
    expect(laws(await sweep(large))).toEqual([]);
    expect(laws(await sweep({ ...large, distributions: ["wait"] }))).toEqual(["wait"]);
  });

  it("reports the finished points when interrupted, and goes on from them", async () => {
    const keys = { sweep: { rate: "0.01:0.3:0.01" } };
    const controller = new AbortController();
    const finished = new Map<string, Point>();
    let ran = 0;
    const journal: Journal = {
      recall: (request) => finished.get(JSON.stringify(request)),
      keep(request, point) {
        finished.set(JSON.stringify(request), point);
        if (++ran === 3) controller.abort();
      },
    };
    const { result }: Interrupted<SweepResult> = await sweep(keys, { signal: controller.signal, journal }).catch(
      (e) => e,
    );
    expect(result.interrupted).toBe(true);
    expect(result.points.length).toBeGreaterThanOrEqual(3);
    expect(result.points.length).toBeLessThan(30);

    const resumed = await sweep(keys, { journal });
    expect(ran).toBe(30);
    expect(resumed).toEqual(await sweep(keys));
  });
});
