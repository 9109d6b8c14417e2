import { describe, expect, it } from "vitest";
import type { TraceArrivals } from "../../src/scenario/model/model.js";
import { traceOf } from "../../src/scenario/model/trace.js";
import { readLog } from "../../src/traces/log/index.js";
import { openDesign } from "../../src/traces/open-design.js";
import { scratchFiles } from "./files.js";

const { folder, saved } = scratchFiles();

async function load(contents: string, arrivals: object = {}, rest: object = {}): Promise<TraceArrivals> {
  const trace = { process: "trace", file: saved(contents), time: "time", ...arrivals };
  const design = await openDesign({ model: "event", arrivals: trace, server: { time: "size" }, ...rest }, ".", {});
  return traceOf(design.firstModel()) as TraceArrivals;
}

const table = (...times: string[]): string => `Time;Size\n${times.map((time, row) => `${time};${row + 1}`).join("\n")}`;
const offsets = ({ times, ticksPerUnit }: TraceArrivals): number[] => Array.from(times, (time) => time / ticksPerUnit);

describe("the times of a log", () => {
  it.each([
    ["0.5", "0.500001", "86400.25"],
    ["0,5", "0,500001", "86.400,25"],
    ["5e-1", "5.00001E-01", "8.640025e4"],
    ["-0.5", "-0.499999", "86399.25"],
    ["2024-03-12 10:00:00.5", "2024-03-12 10:00:00.5000010", "2024-03-13 10:00:00.25"],
    ["2024-03-12T10:00:00.5Z", "2024-03-12T15:30:00.500001+05:30", "2024-03-13T02:00:00.25-0800"],
    ["12/03/2024 10:00:00,5", "12/03/2024 10:00:00,500001", "13/03/2024 10:00:00,25"],
    ["3/12/24 10:00:00.5 PM", "3/12/24 10:00:00.500001 PM", "3/13/24 10:00:00.25 PM"],
    ["01.03.2024 10:00:00.5", "01.03.2024 10:00:00.500001", "02.03.2024 10:00:00.25"],
    ["12/Mar/2024:10:00:00.5 +0000", "Tue, 12 Mar 2024 10:00:00.500001 GMT", "Mar 13, 2024 10:00:00.25 UTC"],
    ["1710237600.5", "1710237600.500001", "1710324000.25"],
    ["1710237600500", "1710237600500.001", "1710324000250"],
    ["1710237600500000001", "1710237600500001001", "1710324000250000001"],
  ])("keep their microseconds: %s", async (...times) => {
    expect(offsets(await load(table(...times)))).toEqual([0, 0.000001, 86399.75]);
  });

  it("are sorted with their rows, equal ones as written", async () => {
    const trace = await load(table("7", "2.5", "7", "1"));
    expect([trace.start, offsets(trace), [...trace.columns.size]]).toEqual([1, [0, 1.5, 6, 6], [4, 2, 1, 3]]);
    expect(trace.times.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  it("are in the scenario's unit, unless they are dates or timeUnit says otherwise", async () => {
    expect(offsets(await load(table("0", "3"), {}, { unit: "ms" }))).toEqual([0, 3]);
    expect(offsets(await load(table("0", "3"), { timeUnit: "s" }, { unit: "ms" }))).toEqual([0, 3000]);
    const dated = await load(table("10:00:15", "10:00:45"), {}, { unit: "min" });
    expect([dated.start, offsets(dated)]).toEqual([0.25, [0, 0.5]]);
  });

  it("are read as dateOrder and decimal say, where they are ambiguous", async () => {
    const dates = table("03/04/2024", "04/04/2024");
    expect(offsets(await load(dates, { dateOrder: "dmy" }))).toEqual([0, 86400]);
    expect(offsets(await load(dates, { dateOrder: "mdy" }))).toEqual([0, 31 * 86400]);
    expect(offsets(await load(table("0", "1,234"), { decimal: "comma" }))).toEqual([0, 1.234]);
    expect(offsets(await load(table("0", "1,234"), { decimal: "point" }))).toEqual([0, 1234]);
    expect(offsets(await load(table("0", "1,234", "2,000.5")))).toEqual([0, 1234, 2000.5]);
  });

  it("need no name in a bare list", async () => {
    expect(offsets(await load("3\n4.5\n", { time: undefined }, { server: { time: 1 } }))).toEqual([0, 1.5]);
  });
});

describe("a bad log", () => {
  it.each([
    [table("03/04/2024"), /:2: Time: "03\/04\/2024" can have the day or the month first\n.*arrivals.dateOrder/],
    [table("1", "1,234"), /:3: Time: "1,234" can mean 1234 or 1.234\n.*arrivals.decimal/],
    [table("13/04/2024", "04/13/2024"), /:3: Time: "04\/13\/2024" is not a date/],
    [table("2023-02-29"), /:2: .* is not a date/],
    [table("2024-03-12 10:00:00", "2024-03-12 10:00:01Z"), /:3: .* time zone/],
    [table("23:59:59", "00:00:01"), /:3: .* next day/],
    [table("1", "soon"), /:3: Time: "soon" is not a number/],
    [table("1", ""), /:3: Time: the time is missing/],
    ["time,size\n1,2\n\n2,N/A", /:4: size: "N\/A" is not a number/],
    ["time,size\n1,2\n2", /:3: size: the cell is empty/],
    ["time,size\n", /no row/],
    ["tine,size\n1,2", /no column "time"\n.*Did you mean tine/],
    ["time,sizes\n1,2", /size is not a number.*\n.*sizes/],
    ["time,size,size\n1,2,3", /two columns/],
  ])("is refused with its line: %j", async (contents, message) => {
    await expect(load(contents)).rejects.toThrow(message);
  });

  it("is refused past the limit of rows", async () => {
    const request = { file: "", prefix: "", time: ["time"], columns: [] };
    expect((await readLog(saved(table("1", "2")), request, 2)).times).toHaveLength(2);
    await expect(readLog(saved(table("1", "2", "3")), request, 2)).rejects.toThrow(/:4: .*at most 2 rows/);
  });
});

describe("the columns of a log", () => {
  it("can be given another name, and must be if a parameter has theirs", async () => {
    const contents = "time,size,Size (kB)\n0,1,2";
    expect([...(await load(contents, { columns: { size: "size (kB)" } })).columns.size]).toEqual([2]);
    await expect(load(contents, {}, { parameters: { size: 1 } })).rejects.toThrow(/both a column and a parameter/);
  });

  it("are read once for all points, from beside the scenario", async () => {
    saved("time,a,b\n0,1,2", "beside.csv");
    const arrivals = { process: "trace", file: "beside.csv", time: "time" };
    const design = await openDesign({ model: "event", arrivals, sweep: { "server.time": ["a", "b"] } }, folder, {});
    const [first, second] = [0, 1].map((index) => traceOf(design.instance(design.setting(index)).model));
    expect(first?.times).toHaveLength(1);
    expect(first?.times).toBe(second?.times);
    expect([first?.columns.a[0], second?.columns.b[0]]).toEqual([1, 2]);
  });
});
