/** Hostile scenarios through the command, under a cap on memory. */
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { steps } from "../../src/simulation/index.js";
import { CLI, node } from "./command.js";

const LINK = "arrivals: { count: { dist: poisson, mean: 0.25 } }\nserver: { time: 2 }\n";
const CROWD = { arrivals: { count: { dist: "poisson", mean: 1e6 } }, queue: { capacity: 1e12 }, server: { time: 1 } };

function capped(megabytes: number, command: string, scenario: string | object): ReturnType<typeof node> {
  const input = typeof scenario === "string" ? scenario : JSON.stringify(scenario);
  return node([`--max-old-space-size=${megabytes}`, CLI, command, "-", "--workers=1"], { input });
}

describe("past a limit", () => {
  const level = (n: number): string => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]\n`;

  it.each([
    ["an alias bomb", `a0: &a0 x\n${Array.from({ length: 30 }, (_, n) => level(n)).join("")}`, 2, "larger than 8 MB"],
    ["deep nesting", `a: ${"[".repeat(8e6)}`, 2, "nested more than 64"],
    ["too many points", `${LINK}sweep: { run.seed: "0:1e5:1" }`, 2, "more than 100000 points"],
    ["a load of exactly 1", LINK.replace("0.25", "0.5"), 3, "the load is 1,"],
  ])("%s ends with its cause", (_, text, status, cause) => {
    const run = capped(128, "simulate", text);
    expect(run).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(cause) });
    expect(run.stderr).not.toMatch(/^\s+at /m);
  });

  it("a solver that runs out of memory gives no value, and says why", () => {
    expect(capped(40, "solve", CROWD)).toMatchObject({ status: 0, stdout: expect.stringMatching(/memory|work limit/) });
  });

  it("a simulation that runs out of memory says so, and how to get more", () => {
    // Only a line in order of work keeps its customers on V8's heap.
    const crowd = {
      model: "event",
      arrivals: { interarrival: 0.01 },
      queue: { discipline: "shortest", capacity: 4e7 },
      server: { time: 1 },
      run: { length: 1e7 },
    };
    const stderr = expect.stringMatching(/the simulation needs more memory.*\n.*--max-old-space-size/);
    expect(capped(40, "simulate", crowd)).toMatchObject({ status: 2, stdout: "", stderr });
  });

  it.each([
    ["slotted", CROWD],
    ["event", { model: "event", arrivals: { interarrival: 1 }, server: { time: 1e6 } }],
    ["contention", { model: "contention", arrivals: { count: 2000 }, access: { mechanism: "gated" } }],
  ])("steps refuses to list very many customers: %s", (_, scenario) => {
    expect(() => steps(checkScenario(scenario), 1, 100_000)).toThrow(/more than 1000 customers at once/);
  });

  it("more than 50 million customers at once are a queue that grows without end", () => {
    const burst = {
      model: "contention",
      arrivals: { count: { dist: "pmf", values: [0, 6e7], probabilities: [0.5, 0.5] } },
    };
    const run = capped(128, "simulate", { ...burst, access: { mechanism: "single" }, run: { length: 10 } });
    expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining("more than 50 million customers") });
  });
});
