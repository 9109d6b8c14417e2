import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { traceOf } from "../../src/scenario/model/trace.js";
import { openDesign } from "../../src/traces/open-design.js";

const folder = mkdtempSync(join(tmpdir(), "slotq-schedule-"));
afterAll(() => rmSync(folder, { recursive: true }));

const DAY = {
  model: "event",
  unit: "min",
  schedule: { file: "day.csv" },
  arrivals: { process: "poisson", rate: "calls / h" },
  server: { time: 1 },
};

async function open(lines, overrides = {}) {
  writeFileSync(join(folder, "day.csv"), lines.join("\n"));
  return openDesign(DAY, folder, { overrides });
}
const read = async (lines, overrides) => (await open(lines, overrides)).firstModel();
const timed = (times) => ["when,calls", ...times.map((time) => `${time},60`)];

test("the columns that are used become lists, and the model's scenario needs no file", async () => {
  const model = await read(["Time;Calls;Talk time;Note;day", "23:30;30;00:03:00;;1", "00:00;1,5;90s;late;2"], {
    "server.time": "talkTime",
    "arrivals.rate": "calls / day",
  });
  expect(model.scenario.schedule).toEqual({
    step: 30,
    start: "23:30:00",
    labels: ["23:30", "00:00"],
    values: { calls: [30, 1.5], talkTime: ["180s", "90s"] },
    repeat: false,
  });
  expect(model.warnings).toEqual([expect.stringMatching(/left out.*"Note", "day"/)]);
  expect(checkScenario(model.scenario)).toEqual({ ...model, warnings: [] });
});

test.each([
  [
    ["10PM-11PM", "11PM-12AM", "12AM-2AM"],
    [0, 60, 120, 240],
  ],
  [
    ["08:00 - 08:29", "08:30 - 08:59"],
    [0, 30, 60],
  ],
  [
    ["23:45", "24:00", "24:15"],
    [0, 15, 30, 45],
  ],
  [
    ["Sun 23:00", "Mon 00:00"],
    [0, 60, 120],
  ],
  [
    ["Friday", "Saturday"],
    [0, 1440, 2880],
  ],
  [
    ["01/02/2024 23:00", "01/03/2024 00:00", "01/03/2024 01:00"],
    [0, 60, 120, 180],
  ],
  [
    ["01/02/2024 23:00", "01/03/2024 00:00"],
    [0, 60, 120],
  ],
  [
    ["2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00"],
    [0, 60, 120],
  ],
  [
    ["2024-11-03 01:00-04:00", "2024-11-03 01:00-05:00", "2024-11-03 02:00-05:00"],
    [0, 60, 120, 180],
  ],
  [
    ["2024-11-03 08:00-08:30", "2024-11-03 08:30-09:00"],
    [0, 30, 60],
  ],
])("the times %j give the steps", async (times, bounds) => {
  const { schedule } = await read(timed(times));
  expect([[...schedule.bounds], schedule.labels]).toEqual([bounds, times]);
});

test("a heading may be mapped to a name, and a total is no interval", async () => {
  const lines = ["Period,Calls Offered", "8AM-9AM,60", "9AM-11AM,120", "Total,180"];
  const { arrivals, schedule } = await read(lines, { "schedule.columns.calls": "Calls Offered" });
  expect([arrivals.scheduled.rate, [...schedule.bounds]]).toEqual([
    [1, 2],
    [0, 60, 180],
  ]);
});

test("the day and the time may have a column each", async () => {
  const { schedule } = await read(["date,time,calls", "2024-02-29,23:00,1", "2024-03-01,00:00,2"]);
  expect([schedule.labels[1], schedule.bounds[2]]).toEqual(["2024-03-01 00:00", 120]);
});

test.each([
  [timed(["08:00", "08:30", "09:30"]), /day.csv:4: when: "09:30" leaves a gap after "08:30" \(in row 3/],
  [timed(["8AM-9AM", "10AM-11AM"]), /leaves a gap.*row 2/],
  [timed(["09:00", "08:30", "08:00"]), /does not follow on.*row 2/],
  [timed(["08:00", "08:00"]), /does not follow on.*row 2/],
  [timed(["08:00", "soon"]), /"soon" is not a time.*row 2/],
  [timed(["1/1/2024", "2/1/2024", "3/1/2024"]), /order of day, month and year.*\n.*dateOrder/],
  [["when,calls", "08:00,1", "08:30,"], /day.csv:3: calls: the cell is blank/],
  [["when,calls", "08:00,1", "08:30,n/a"], /day.csv:3: calls: "n\/a" is not a number/],
  [["when,calls", "08:00,1", "08:30,-2"], /row 2 of day.csv below the header, at 08:30, where calls = -2/],
  [["calls,agents,time", "1,1,08:00", "1,1,08:30", "1,1,10:00"], /time: "10:00" leaves a gap/],
  [["hour,calls", "8,1", "9,2"], /schedule.step: is missing, and day.csv has no column of clock times/],
  [["when,cals", "08:00,1", "08:30,2"], /Did you mean calls\?/],
])("%j is refused", async (lines, message) => {
  await expect(read(lines)).rejects.toThrow(message);
});

test("an override wins over a column, and sets any other name as a parameter", async () => {
  const overrides = { parameters: { wish: 1 }, "queue.patience": "wish", calls: [6, 12], wish: "2h" };
  const { arrivals, queue } = await read(timed(["08:00", "09:00"]), overrides);
  expect([arrivals.scheduled.rate, queue.patience.value]).toEqual([[0.1, 0.2], 120]);
});

test("a sweep may name several files", async () => {
  writeFileSync(join(folder, "other.csv"), "when,calls\n08:00,120\n09:00,120");
  const design = await open(timed(["08:00", "09:00"]), { sweep: { "schedule.file": ["day.csv", "other.csv"] } });
  expect([0, 1].map((index) => design.instance(design.setting(index)).model.arrivals.rate)).toEqual([1, 2]);
});

test("a log with dates is laid on the clock of the schedule, also for a worker that is sent the trace", async () => {
  writeFileSync(join(folder, "log.csv"), "at\n2024-03-01 09:12:30\n2024-03-01 09:40:00");
  const arrivals = { process: "trace", file: "log.csv" };
  const listed = await read(["when,agents", "08:00,1", "09:00,2"], { arrivals, "server.count": "agents" });
  expect(listed.arrivals.start).toBe(72.5);
  const replay = await read([], { arrivals, schedule: { step: "30min" } });
  expect([replay.arrivals.start, replay.schedule.labels]).toEqual([12.5, ["2024-03-01 09:00", "2024-03-01 09:30"]]);
  expect(checkScenario(replay.scenario, { trace: traceOf(replay) })).toEqual({ ...replay, traceSummary: undefined });
});

test.each([
  [["calls,time,date", "1,23:30,2025-03-10", "2,00:00,2025-03-11"]],
  [["Datum,Tag,Zeit,calls", "10.03.2025,Mo,23:30,1", "11.03.2025,Di,00:00,2"]],
  [["date,time,calls", "45726,23:30,1", "45727,00:00,2", ",00:30,2"]],
  [["talk,calls,time", "00:03:00,1,2025-03-10 23:30", "00:03:30,2,2025-03-11 00:00"]],
  [["time,calls", "202503102330,1", "202503110000,2"]],
  [["time,calls", "1741649400,1", "1741651200,2"]],
  [["time,calls", "45726.9791666667,1", "45727,2"]],
])("the times of %j are found", async (lines) => {
  expect((await read(lines)).scenario.schedule).toMatchObject({ start: "2025-03-10 23:30:00", step: 30 });
});

test.each([
  ["2025-03-30", ["00:00", "01:00", "03:00"]],
  ["2025-10-26", ["01:00", "02:00", "02:00", "03:00"]],
])("timeZone settles the change of the clocks on %s", async (day, hours) => {
  const lines = timed(hours.map((hour) => `${day} ${hour}`));
  await expect(read(lines)).rejects.toThrow("set schedule.timeZone");
  const { schedule } = (await read(lines, { "schedule.timeZone": "Europe/Berlin" })).scenario;
  expect(schedule).toMatchObject({ start: `${day} ${hours[0]}:00`, step: 60 });
});

const BY_SKILL = {
  "schedule.splitBy": "skill",
  "arrivals.rate": "(salesCalls + supportCalls) * (1 - away) / h",
};
const SKILL_ROWS = ["08:00,Sales,5,30%", "08:00,Support,9,30%", "08:30,Support,12,40%", "08:30,Sales,7,40%"];

test.each([[[0, 1, 2, 3]], [[0, 3, 1, 2]]])("rows for each kind become columns, in the order %j", async (order) => {
  const model = await read(["Time,Skill,Calls,Away %", ...order.map((row) => SKILL_ROWS[row])], BY_SKILL);
  expect(model.scenario.schedule).toMatchObject({
    step: 30,
    values: { salesCalls: [5, 7], supportCalls: [9, 12], away: ["30%", "40%"] },
  });
  expect(model.warnings).toEqual([]);
});

test.each([
  [SKILL_ROWS.slice(0, 3), BY_SKILL, /"08:30" has no row for "Sales"/],
  [[...SKILL_ROWS, SKILL_ROWS[0]], BY_SKILL, /"08:00" has a second row for "Sales"/],
  [[...SKILL_ROWS, "Total,,33,"], BY_SKILL, /Skill is blank/],
  [SKILL_ROWS, { "schedule.splitBy": "Team" }, /no column "Team"/],
  [SKILL_ROWS, {}, /schedule.splitBy/],
])("rows for each kind that do not fit are refused: %#", async (rows, overrides, message) => {
  await expect(read(["Time,Skill,Calls,Away", ...rows], overrides)).rejects.toThrow(message);
});

test.each([
  [["0.5", "30"], ["0.5%", "30%"], "30 is taken as 30%"],
  [["0.05", "0.3"], [0.05, 0.3], "0.3 is taken as 30%"],
])("under a heading with a percent sign, %j are %j", async ([first, second], away, warning) => {
  const lines = ["Time,Calls,Away (%)", `08:00,5,${first}`, `08:30,7,${second}`];
  const model = await read(lines, { "arrivals.rate": "calls * (1 - away) / h" });
  expect(model.scenario.schedule.values.away).toEqual(away);
  expect(model.warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ["1709284350", undefined, 72.5], // 2024-03-01 09:12:30 UTC
  ["1709284350600", undefined, 72.51],
  ["1709280750", "Europe/Berlin", 72.5],
  ["2024-03-01T08:12:30Z", "Europe/Berlin", 72.5],
  ["2024-03-01T09:12:30+01:00", "Europe/Berlin", 72.5],
  ["2024-03-01T09:12:30+01:00", undefined, 12.5],
])("a log that begins at %s in %s begins %d minutes after 08:00", async (first, timeZone, minutes) => {
  writeFileSync(join(folder, "log.csv"), `at\n${first}`);
  const arrivals = { process: "trace", file: "log.csv", timeZone };
  const model = await read(["when,agents", "08:00,1", "09:00,2"], { arrivals, "server.count": "agents" });
  expect(model.arrivals.start).toBeCloseTo(minutes, 9);
  expect(model.warnings.some((text) => text.includes("is taken in UTC"))).toBe(minutes === 12.5);
});

test("a missing column is answered with the headings that the file has", async () => {
  const lines = ["Time,Offered", "08:00,1", "09:00,2"];
  await expect(read(lines, { "schedule.columns.calls": "Volume" })).rejects.toThrow("Choose from: Time, Offered.");
  await expect(read(lines)).rejects.toThrow('none of the columns "Time", "Offered"');
});

test("where takes a parameter with its unit, and refuses a scheduled one", async () => {
  writeFileSync(join(folder, "talk.csv"), "talk,ms\n20s,20000\n90s,90000\n30s,30000");
  const filtered = (where) =>
    read(timed(["08:00", "09:00"]), {
      parameters: { least: "0.5min" },
      "server.time": { dist: "empirical", file: "talk.csv", column: "talk", where },
    });
  const longest = await filtered("talk > least");
  expect([longest.server.time, longest.warnings]).toEqual([{ dist: "constant", value: 1.5 }, []]);
  expect((await filtered("ms > least")).warnings).toEqual([expect.stringContaining("to be compared with 30s")]);
  await expect(filtered("talk > calls")).rejects.toThrow("the same rows are used in every interval");
});
