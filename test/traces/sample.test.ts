import { expect, it } from "vitest";
import { distribution } from "../../src/distributions/index.js";
import { common } from "../../src/scenario/model/classes.js";
import type { EventModel } from "../../src/scenario/model/model.js";
import { specAt } from "../../src/scenario/model/varying.js";
import { ticksPerUnit } from "../../src/simulation/event/timebase.js";
import { openDesign } from "../../src/traces/open-design.js";
import { scratchFiles } from "./files.js";

const { folder, saved } = scratchFiles();

async function opened(keys: object, rest: object = {}) {
  const read: string[] = [];
  const scenario = {
    model: "event",
    arrivals: { process: "poisson", rate: 0.1 },
    server: { time: { dist: "empirical", ...keys } },
    ...rest,
  };
  const design = await openDesign(scenario, folder, { onRead: (path) => read.push(path) });
  const model = design.firstModel() as EventModel;
  return { design, read, model, law: distribution(specAt(common(model.server.time), {})) };
}

it("reads a column in its own unit, from beside the scenario, and keeps it for the resume file", async () => {
  const path = saved("agent;talk time\na;300\nb;1500,5\nc;300\nd;0\n", "calls.csv");
  const { design, read, law } = await opened({ file: "calls.csv", column: "talk time", timeUnit: "ms" });
  expect([0, 0.3, 1.5005].map(law.mass)).toEqual([0.25, 0.5, 0.25]);
  expect(read).toEqual([path]);
  expect(design.logs).toEqual([Float64Array.of(0, 300, 300, 1500.5)]);
});

it("reads the files of several keys beside a trace", async () => {
  const arrivals = { process: "trace", file: saved("time\n1\n2\n") };
  const queue = { patience: { dist: "empirical", file: saved("patience\n7\n") } };
  const { model, law } = await opened({ file: saved("work\n2\n4\n") }, { arrivals, queue });
  expect([law.mean, model.queue.patience]).toEqual([3, { dist: "constant", value: 7 }]);
});

it("finds the lattice of a long list, and its law again in a copy", async () => {
  const rows = Array.from({ length: 20_000 }, (_, row) => (row === 12_345 ? row + 0.25 : row));
  const { model, law } = await opened({ file: saved(`work\n${rows.join("\n")}\n`) });
  expect(ticksPerUnit(model)).toBe(4);
  expect(distribution(specAt(common(structuredClone(model).server.time), {}))).toBe(law);
});

it.each([
  ["a,b\n1,2\n", undefined, "several columns"],
  ["work\n1\n", "wrok", "no column"],
  ["id,work\na,1\nb,2\nTotal,3\n", "work", "summary row"],
  ["work\n1\n-2\n", "work", "at least 0"],
  ["work\n1\nn/a\n", "work", "not a number"],
  ['id,work\n1,"1,234"\n', "work", "can mean 1234 or 1.234"],
])("refuses %j", async (contents, column, message) => {
  await expect(opened({ file: saved(contents), column })).rejects.toThrow(message);
});

it("takes average for a category, and warns if it begins only one row", async () => {
  const read = (rows: string) => opened({ file: saved(`size,work\n${rows}`), column: "work" });
  const categories = await read("average,2\nlarge,5\naverage,2\n");
  expect([categories.law.mean, categories.model.warnings]).toEqual([3, []]);
  expect((await read("a,1\nb,3\nAverage,2\n")).model.warnings.join()).toMatch(/:4: .*may begin a summary row/);
});
