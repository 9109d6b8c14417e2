import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { ScenarioError } from "../../src/scenario/error.js";
import type { Overrides } from "../../src/scenario/overrides.js";
import { runFind } from "../../src/study/find/index.js";
import { unstaffedPoint } from "../../src/study/find/no-arrivals.js";
import { openDesign } from "../../src/traces/open-design.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { scratchFiles } from "./files.js";

const { saved } = scratchFiles();
const STAFFING = parse(readFileSync("scenarios/staffing-day.yaml", "utf8"));

const open = (text: string, overrides: Overrides = {}): ReturnType<typeof openDesign> =>
  openDesign(STAFFING, ".", { finding: true, overrides: { variants: saved(text, "day.csv"), ...overrides } });

async function read(text: string, overrides?: Overrides): Promise<{ rows: unknown; warnings: string }> {
  const { scenario, warnings } = await open(text, overrides);
  return { rows: scenario.variants, warnings: [...warnings].join("\n") };
}

describe("a forecast", () => {
  it.each([
    ["00:03:30", "210s"],
    ["3m 30s", "210s"],
    ["3.5min", "3.5min"],
  ])("may give a duration as %s", async (cell, handling) => {
    expect(await read(`time,handling\n08:00,${cell}`)).toEqual({
      rows: [{ variant: "08:00", handling }],
      warnings: "",
    });
  });

  it("needs a key to settle 03:30", async () => {
    const text = "time,handling\n08:00,03:30";
    await expect(read(text)).rejects.toThrow(/day.csv:2: handling: .*\n.*variants.durationFormat/);
    expect((await read(text, { "variants.durationFormat": "mm:ss" })).rows).toMatchObject([{ handling: "210s" }]);
  });

  it("leaves out the columns that set nothing", async () => {
    const { rows, warnings } = await read("time,Queue,calls,Avg. wait,Lost calls,Agents in\n08:00,sales,26,3,1,9");
    expect(rows).toEqual([{ variant: "08:00", calls: 26 }]);
    expect(warnings).toMatch(/day.csv: left out.*"Queue", "Avg. wait", "Lost calls", "Agents in"/);
  });

  it("needs to know the decimal mark only in a column that it uses", async () => {
    expect((await read('time,calls,cost\n08:00,26,"1,234"')).rows).toEqual([{ variant: "08:00", calls: 26 }]);
    await expect(read('time,calls\n08:00,"1,234"')).rejects.toThrow(/day.csv:2: calls: .*\n.*variants.decimal/);
  });

  it("says where a unit in a heading or a spreadsheet's error is not used", async () => {
    const hours = await read("time,AHT (h)\n08:00,0.05", { "variants.columns.handling": "AHT (h)" });
    expect(hours.warnings).toMatch(/write them as in 0.05h/);
    expect((await read("time,calls,handling\n07:30,0,#DIV/0!")).warnings).toMatch(/:2: handling: .* is not a number/);
  });

  it("finds its times in a later column", async () => {
    expect((await read("calls,time\n26,08:00")).rows).toEqual([{ variant: "08:00", calls: 26 }]);
  });

  it("names its rows by a date and a time", async () => {
    const { rows } = await read("day,time,calls\nMon,08:00,1\nMon,08:30,2");
    expect(rows).toMatchObject([{ variant: "Mon 08:00" }, { variant: "Mon 08:30" }]);
  });

  it.each([
    ["time,calls,handlng", /Did you mean handling\?/],
    ["time,Calls Offered,handling", /variants.columns.calls="Calls Offered"/],
    ["time,Offered,AHT", /none of the columns/],
  ])("refuses the headings %s", async (header, message) => {
    await expect(read(`${header}\n08:00,26,210`)).rejects.toThrow(message);
  });

  it("takes headings as they are mapped, with their units", async () => {
    const text = "Calls Offered,Start: local,AHT (min),calls\n26,08:00,3.5,7";
    const columns = { calls: "calls offered", handling: "AHT (min)", variant: "Start: local" };
    const rows = [{ variant: "08:00", calls: 26, handling: "3.5min" }];
    const words = Object.entries(columns).map(([name, heading]) => [`variants.columns.${name}`, heading]);
    expect((await read(text, Object.fromEntries(words))).rows).toEqual(rows);
    const written = { ...STAFFING, variants: { file: "absent.csv", columns } };
    const design = await openDesign(written, ".", { overrides: { "variants.file": saved(text) } });
    expect(design.scenario.variants).toEqual(rows);
    await expect(read(text, { "variants.columns.calls": "Calls Oferred" })).rejects.toThrow(
      /Did you mean Calls Offered/,
    );
    await expect(read(text, { "variants.colums": "{}" })).rejects.toThrow(ScenarioError);
  });

  it.each([
    ["08:00,26\n08:30,61\nTotal,87", 2, /:4: the row "Total" is the sum/],
    ["08:00,26\n08:30,61\nSumme,88", 2, /"Summe" is the sum/],
    ["08:00,26\n08:30,61\nTotal,61", 3, /"Total" is kept/],
    ["08:00,26\nTotal,26\nAverage,26", 3, /:3: the row "Total" is kept/],
    ["08:00,26\nAverage,26", 2, /"Average" is kept/],
    ["08:00,26\n08:30,-3", 2, /day.csv:3: calls: "-3" is negative in the row 08:30/],
    ["0.5,1\n1.5,2\nboth,3", 3, /^$/],
    ["08:00,26\n08:30,61\n09:00,87", 3, /^$/],
    ["low,1\nmiddle,2\nhigh,3", 3, /^$/],
    ["08:00,31\n08:30,", 2, /day.csv:3: calls: the cell is blank in the row 08:30/],
    ["08:00,31\n08:30,closed", 2, /day.csv:3: calls: "closed" is not a number in the row 08:30/],
  ])("keeps the right rows of %j, and warns where it must", async (text, count, warning) => {
    const { rows, warnings } = await read(`time,calls\n${text}`);
    expect(rows).toHaveLength(count);
    expect(warnings).toMatch(warning);
  });

  it("is staffed as Erlang C says", async () => {
    const rows = ["07:30,a,0,#DIV/0!", "08:00,a,26,00:03:30", "08:30,a,61,00:03:15", "09:00,a,88,00:03:10"];
    const design = await open(["time,team,calls,handling", ...rows, "Total,,175,"].join("\n"), {
      run: { budget: 2e4 },
      "find.vary.agents": { from: 5, to: 14, step: 1 },
    });
    const { searches, points } = await runFind(design, { runner: inlineRunner() });
    expect(searches.map(({ best }) => points[best ?? -1].parameters.agents)).toEqual([0, 6, 10, 13]);
  });

  it("needs no agents where nobody calls, though the range starts at 1", async () => {
    const design = await open("time,calls,handling\n07:30,0,0\n08:00,26,210", { "find.minimise": "5 + 20 * agents" });
    const [night, morning] = [0, 1].map((row) => unstaffedPoint(design, design.setting(row)));
    expect(night).toMatchObject({ feasible: true, parameters: { agents: 0 }, objective: { value: 5 } });
    expect(morning).toBeUndefined();
  });
});
