import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, scratchFolder } from "../../cli/command.js";
import { Running, until } from "../../cli/running.js";
import { describeWithRedis, inspect, startRedis, startWorker } from "./support.js";

const folder = scratchFolder();

async function expectSameAsLocal(url: string, ...words: string[]): Promise<void> {
  const [local, remote] = await Promise.all([words, [...words, "--redis", url]].map((it) => new Running(it).ended()));
  expect(local.status, local.stderr).toBe(0);
  expect(remote).toEqual(local);
}

function scenarioFile(name: string, scenario: object): string {
  writeFileSync(join(folder, name), JSON.stringify(scenario));
  return join(folder, name);
}

describeWithRedis("over Redis, the bytes are the local ones", () => {
  it("with one worker, for every type of job and every command", async () => {
    const server = await startRedis();
    await startWorker(server.url);
    const rare = scenarioFile("rare.json", {
      model: "event",
      arrivals: { process: "poisson", rate: 0.2 },
      server: { time: { dist: "exponential", mean: 1 } },
      run: { rare: "P(system>8)", precision: 0.3, budget: 3e5 },
    });
    const staffing = scenarioFile("staffing.json", {
      model: "event",
      arrivals: { process: "poisson", rate: 2.5 },
      server: { count: "agents", time: { dist: "exponential", mean: 1 } },
      find: { vary: { agents: "1:6:1" }, minimise: "agents", subjectTo: ["wait.mean <= 0.1"] },
      run: { length: 300, replications: 4 },
    });
    await expectSameAsLocal(server.url, "simulate", rare, "--json");
    await expectSameAsLocal(server.url, "find", staffing, "--json");
    const [cases] = JSON.parse(
      readFileSync(new URL("../../../validation/single-server.json", import.meta.url), "utf8"),
    );
    const file = scenarioFile("cases.json", [{ ...cases, id: "one" }]);
    await expectSameAsLocal(server.url, "validate", file, "--budget=1e5", "--json", "--out", folder);
    expect(await inspect(server).keys("*")).toEqual([]);
  });

  it("with three workers, for two studies at once, which leave no key", async () => {
    const server = await startRedis();
    const workers = await Promise.all([1, 2, 3].map(() => startWorker(server.url)));
    await Promise.all([
      expectSameAsLocal(server.url, "solve", "gi-gi-1", "rate=-0.05:0.9:0.015", "--json"),
      expectSameAsLocal(server.url, "simulate", "gi-gi-1", "rate=0.1,0.2", "run.length=20000", "--json"),
    ]);
    await until(() => workers.every(({ stderr }) => stderr.includes("has ended")));
    expect(await inspect(server).keys("*")).toEqual([]);
  });

  it("for a trace, which is sent once and never opened by the worker", async () => {
    const server = await startRedis();
    const client = inspect(server);
    mkdirSync(join(folder, "logs"));
    // Longer than one piece.
    const rows = Array.from(
      { length: 140_000 },
      (_, row) => `${row + ((row * 7) % 10) / 10},${1 + (row % 13)},${"abb"[row % 3]}`,
    );
    writeFileSync(join(folder, "logs/requests.csv"), `at,tokens,kind\n${rows.join("\n")}\n`);
    const file = scenarioFile("trace.json", {
      model: "event",
      arrivals: {
        process: "trace",
        file: "logs/requests.csv",
        time: "at",
        rate: 1,
        classes: ["a", "b"],
        class: "kind",
      },
      server: { time: "0.1 * tokens" },
      sweep: { "arrivals.rate": [0.5, 1.25] },
    });
    const local = await new Running(["simulate", file, "--json"]).ended();
    const remote = await new Running(["simulate", file, "--json", "--redis", server.url]).says(
      "No worker is listening",
    );
    await until(async () => (await client.keys("slotq:*:job-*")).length === 4);
    const [traces] = await client.keys("slotq:*:traces");
    expect((await client.hvalsBuffer(traces)).reduce((sum, { length }) => sum + length, 0)).toBe(
      (8 + 8 + 2) * rows.length,
    );
    // Pieces that just exceed one of the allocator's sizes would take a quarter more.
    expect(await client.memory("USAGE", traces, "SAMPLES", 0)).toBeLessThan(1.05 * (8 + 8 + 2) * rows.length);

    writeFileSync(join(folder, "logs/requests.csv"), "");
    await startWorker(server.url);
    expect(await remote.ended()).toMatchObject({ status: 0, stdout: local.stdout });
    expect(JSON.parse(local.stdout).points[1].measures["wait.mean"].simulation.estimate).toBeGreaterThan(0);
    expect(await client.keys("*")).toEqual([]);
  });

  it("in the library", async () => {
    const { simulate }: typeof import("../../../src/index.js") = await import(join(ROOT, "dist/index.js"));
    const { url } = await startRedis();
    await startWorker(url);
    const scenario = { arrivals: { count: { dist: "poisson", mean: 0.3 } }, server: { time: 2 }, run: { length: 1e4 } };
    expect(await simulate(scenario, { redis: url })).toEqual(await simulate(scenario, { workers: 1 }));
    await expect(simulate(scenario, { redis: url, discipline: "line.js" })).rejects.toThrow(
      "workers never load a module",
    );
  });
});
