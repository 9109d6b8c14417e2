import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bundledScenarios, loadDesign } from "../../../src/cli/input.js";
import type { Job } from "../../../src/jobs.js";
import { checkScenario } from "../../../src/scenario/index.js";
import type { Model } from "../../../src/scenario/model/model.js";
import { digest, exactJson, parseExactJson } from "../../../src/workers/digest.js";
import { JobValidator } from "../../../src/workers/redis/job-validation.js";
import {
  arraysOf,
  type JobMessage,
  type ModelSource,
  messageFor,
  pack,
  unpack,
} from "../../../src/workers/redis/wire.js";

const LINK = { arrivals: { count: { dist: "poisson", mean: 0.3 } }, server: { time: 2 } };
const model = checkScenario(LINK);
const replication = { seed: 1, stage: "main", index: 0, warmup: 10, length: 100 };
const job: Job = { type: "simulate", model, replications: [replication], discipline: undefined };

function validate(message: unknown, array = Float64Array.of(0, 1)): Promise<Job> {
  return new JobValidator(async () => array).validate(JSON.parse(JSON.stringify(message)));
}

async function expectRemade(sent: Model): Promise<void> {
  const arrays = new Map(arraysOf(sent).map((array) => [digest(array), array]));
  const validator = new JobValidator(async (name) => arrays.get(name) as Float64Array);
  const remade = await validator.validate(messageFor({ type: "solve", model: sent }));
  expect({ ...remade.model, warnings: sent.warnings, traceSummary: sent.traceSummary }).toEqual(sent);
}

function withSource(changes: Partial<ModelSource>): JobMessage {
  const message = messageFor(job);
  return { ...message, modelSource: pack({ ...(unpack(message.modelSource) as ModelSource), ...changes }) };
}

describe("a worker", () => {
  it("makes the coordinator's model from the scenario, for every reference case", async () => {
    const folder = new URL("../../../validation/", import.meta.url);
    const cases = readdirSync(folder).flatMap((file) => JSON.parse(readFileSync(new URL(file, folder), "utf8")));
    expect(cases.length).toBeGreaterThan(100);
    for (const { scenario, expect: values } of cases)
      await expectRemade(checkScenario({ ...scenario, expect: values }));
  });

  it("does so with the values from the file of a distribution", async () => {
    const scenario = { ...LINK, server: { time: { dist: "empirical", file: "slots.csv" } } };
    await expectRemade(checkScenario(scenario, { openSample: () => Float64Array.of(1, 1, 4) }));
    await expect(validate(withSource({ scenario }))).rejects.toThrow("no file can be opened here");
  });

  it("does so for the first point of every bundled scenario", async () => {
    for (const name of bundledScenarios().keys())
      await expectRemade((await loadDesign(name, [], {})).design.firstModel());
  });

  it("leaves out the distributions that a large sweep leaves out", async () => {
    const lean = { ...job, model: { ...model, distributions: [] } };
    expect(await validate(messageFor(lean))).toEqual(lean);
  });

  const fromFile = { model: "event", arrivals: { process: "trace", file: "package.json" }, server: { time: 1 } };
  it.each<[string, unknown, string]>([
    ["another version", { ...messageFor(job), version: "9.9.9" }, 'comes from slotq "9.9.9"'],
    ["a module", messageFor({ ...job, discipline: "file:///line.js" }), "runs no code"],
    ["a custom discipline", messageFor({ ...job, model: checkScenario(LINK, { customDiscipline: true }) }), "scenario"],
    ["a path", withSource({ scenario: fromFile }), "no file can be opened here"],
    ["a bad scenario", withSource({ scenario: { ...LINK, server: { count: 1e9, time: 1 } } }), "server.count"],
    [
      "a model that is not its scenario's",
      messageFor({ ...job, model: { ...model, parameters: { a: 1 } } }),
      "differently",
    ],
    ["a ready model", { ...messageFor(job), task: pack(job) }, "model"],
    ["an endless run", messageFor({ ...job, replications: [{ ...replication, length: Infinity }] }), "length"],
    ["an unknown type", { ...messageFor(job), task: pack({ type: "constructor" }) }, "type"],
    ["noise", { ...messageFor(job), task: "noise" }, "deserialize"],
    ["nothing", null, "object"],
  ])("refuses %s", async (_what, message, reason) => {
    await expect(validate(message)).rejects.toThrow(reason);
  });

  it("refuses to split towards a target that the scenario does not name", async () => {
    const { length, ...stream } = { ...replication, effort: 9 };
    const pilot = { type: "splitting-pilot", model, target: { name: "system", limit: 3 }, replication: stream };
    await expect(validate(messageFor(pilot as Job))).rejects.toThrow("run.rare");
  });

  it("refuses a trace that runs backwards", async () => {
    const times = Float64Array.of(0, 2, 1);
    const axis = { process: "trace", start: 0, ticksPerUnit: 1, header: [] } as const;
    const trace = { ...axis, rows: 3, times: digest(times), columns: {} };
    await expect(validate(withSource({ scenario: fromFile, trace }), times)).rejects.toThrow("do not ascend");
  });
});

describe("numbers that JSON lacks", () => {
  const numbers = [Infinity, -Infinity, Number.NaN, -0, 0, null];

  it("survive the wire and the journal", () => {
    const output = { numbers, trend: Float64Array.of(0.1, Infinity) };
    expect(unpack(pack(output))).toEqual(output);
    expect(parseExactJson(exactJson({ numbers }))).toEqual({ numbers });
  });

  it("have digests of their own", () => {
    expect(new Set(numbers.map((number) => digest([number]))).size).toBe(numbers.length);
  });
});
