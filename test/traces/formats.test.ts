import { execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import type { Model } from "../../src/scenario/model/model.js";
import { readLog } from "../../src/traces/log/index.js";
import { readSample } from "../../src/traces/log/sample.js";
import { openDesign } from "../../src/traces/open-design.js";
import { AccessLogSplitter, accessLogLayout } from "../../src/traces/table/access-log.js";
import { readTable } from "../../src/traces/table/index.js";
import { JsonValues } from "../../src/traces/table/json-values.js";
import type { Layout } from "../../src/traces/table/layout.js";
import type { Splitter } from "../../src/traces/table/records.js";
import { scratchFiles } from "./files.js";

const { folder, saved } = scratchFiles();

const cellsIn = async (contents: string | Uint8Array, sheet?: string): Promise<unknown> => {
  const { header, rows } = await readTable(saved(contents), { sheet });
  return [header, ...rows];
};

it.skipIf(process.platform === "win32")("reads a pipe once, and refuses to wait for it a second time", async () => {
  const file = join(folder, "pipe");
  execFileSync("mkfifo", [file]);
  const opened = async (keys: object): Promise<Model> => {
    const scenario = { model: "event", arrivals: { process: "trace", file, ...keys }, server: { time: 1 } };
    const [design] = await Promise.all([openDesign(scenario, ".", {}), writeFile(file, "time\n1\n2\n4\n")]);
    return design.firstModel();
  };
  expect((await opened({})).traceSummary?.rows).toBe(3);
  await expect(opened({ from: 2 })).rejects.toThrow(/this is a pipe, and it would have to be read twice/);
});

it("does not take two columns that are named as one for numbers with a decimal comma", async () => {
  const sampleIn = (text: string, column: string): Promise<Float64Array> =>
    readSample(saved(text), { file: "", prefix: "", column, nanoseconds: 1e9 });
  await expect(sampleIn("a,b\n1,2\n3,4", "a,b")).rejects.toThrow(/there is no column "a,b"/);
  expect([...(await sampleIn("time, s\n1,2\n3,4", "time, s"))]).toEqual([1.2, 3.4]);
  expect([...(await sampleIn('"time,s"\n1,2\n3,4', "time,s"))]).toEqual([1.2, 3.4]);
});

function pushInPieces(splitter: Splitter, text: string, first: number, size: number): void {
  splitter.push(text.slice(0, first));
  for (let at = first; at < text.length; at += size) splitter.push(text.slice(at, at + size));
  splitter.end();
}

describe("JSON", () => {
  const rows = [
    { t: 0, http: { ms: 1.5, path: "/a" } },
    { http: { ms: "2" }, t: 1, error: true, ids: [1, 2] },
    { t: null },
  ];
  const lines = rows.map((row) => JSON.stringify(row)).join("\n");

  it.each<[string, string | Uint8Array]>([
    ["lines", lines],
    ["a list", JSON.stringify(rows)],
    ["an indented list", JSON.stringify(rows, null, 2)],
    ["indented objects", rows.map((row) => JSON.stringify(row, null, 2)).join("\n")],
    ["a list within an object", JSON.stringify({ total: 3, result: { data: rows } }, null, 2)],
    ["gzipped UTF-16", gzipSync(Buffer.from(`\ufeff${lines}`, "utf16le"))],
    ["titles, fences and CRLF", `Exported today\n\`\`\`json\n${lines}\n\n\`\`\`\n`.replaceAll("\n", "\r\n")],
  ])("reads %s", async (_, contents) => {
    expect(await cellsIn(contents)).toEqual([
      ["t", "http.ms", "http.path", "error", "ids"],
      ["0", "1.5", "/a", "", ""],
      ["1", "2", "", "true", "[1,2]"],
      ["", "", "", "", ""],
    ]);
  });

  it("lets a service time use a nested field", async () => {
    const arrivals = {
      process: "trace",
      file: saved('{"t":0,"a":{"b":{"c":2}}}\n{"t":1,"a":{"b":{"c":3}}}'),
      time: "t",
    };
    const modelWith = async (time: string) =>
      (await openDesign({ model: "event", arrivals, server: { time } }, ".", {})).firstModel();
    expect(await modelWith("2 * a.b.c")).toMatchObject({ arrivals: { columns: { "a.b.c": Float64Array.of(2, 3) } } });
    await expect(modelWith("a.b.cc")).rejects.toThrow(/there is no column a.b.cc/);
  });

  it("takes the list that has the column, and not a field of that name around it", async () => {
    const around = (data: unknown[]) => saved(JSON.stringify({ t: 9, links: [{ to: "x".repeat(1e5) }], data }));
    const request = { file: "", prefix: "", column: "t" };
    expect([...(await readSample(around([{ t: 1 }, { t: 2 }]), request))]).toEqual([1, 2]);
    await expect(readSample(around([{ t: 1 }, { t: "?" }]), request)).rejects.toThrow('(item 2 of "data")');
  });

  it("keeps rows that hold lists of their own", async () => {
    const path = saved('{"t":1,"spans":[{"t":7}]}\n{"t":2,"spans":[{"t":8}]}');
    expect([...(await readSample(path, { file: "", prefix: "", column: "t" }))]).toEqual([1, 2]);
  });

  it("reads a list of numbers as one column", async () => {
    expect([...(await readSample(saved("[3, 1.5,2e1]"), { file: "" }))]).toEqual([1.5, 3, 20]);
  });

  it("keeps the nanoseconds of a time since 1970", async () => {
    const text = '{"t":1700000000000000001,"x":NaN}\n{"t": 1700000000000000004,"x":":12345678901234567"}';
    expect([...(await readLog(saved(text), { file: "", prefix: "", time: ["t"], columns: [] })).times]).toEqual([0, 3]);
  });

  it("never takes a number's point for a separator of thousands", async () => {
    expect(await cellsIn('{"a":1.234,"b":"0,5"}')).toEqual([
      ["a", "b"],
      ["1.2340", "0.5"],
    ]);
  });

  it("finds a field that first appears far down", async () => {
    const path = saved(`${`{"t":1,"pad":"${"x".repeat(999)}"}\n`.repeat(200)}{"t":2,"late":5}`);
    expect((await readTable(path)).rows[200]).toEqual(["2", "", "5"]);
    await expect(readSample(path, { file: "", prefix: "", column: "late" })).rejects.toThrow(
      ":1: late: the cell is empty",
    );
  });

  it.each<[string, RegExp]>([
    ['{"t":1}\n{"t":"2\n{"t":3}', /:2: .* is not valid JSON/],
    ['{"t":1}\nTraceback\n{"t":3}', /:2: "Traceback" does not start a JSON object/],
    ['{"t":1}\n{"t":2', /:2: the JSON that starts here does not end/],
    ['[{"t":1},{"t":2}', /does not end/],
    ['[{"t":1},{"t":}]', /:1: .* \(item 2 of the list\)/],
    ["[1,2]\n[3,4]", /:2: a second list/],
    ['{"a":[{"t":1}],"b":[{"t":2}]}', /those of "a" or of "b"\n.*jq/],
    [`{"t":${"[".repeat(300)}`, /nested too deeply/],
  ])("refuses %j", async (contents, message) => {
    await expect(cellsIn(contents)).rejects.toThrow(message);
  });

  it("gives back any rows with their lines, wherever the text is cut", () => {
    const text = fc.string({ unit: fc.constantFrom(...'a"\\{}[],:\n#é') });
    const value = fc.oneof(text, fc.integer(), fc.array(text), fc.dictionary(text, text, { noNullPrototype: true }));
    const table = fc.array(fc.record({ id: value }, { noNullPrototype: true }), { minLength: 1 });
    const ends = fc.constantFrom("\n", "\r\n", "\r");
    fc.assert(
      fc.property(table, fc.boolean(), ends, fc.integer({ min: 1, max: 9 }), (rows, isList, end, size) => {
        const lines = rows.map((row) => JSON.stringify(row));
        const read: unknown[] = [];
        const values = new JsonValues((row, line) => read.push([row, line]));
        pushInPieces(values, isList ? `[${lines.join(`,${end}`)}]` : lines.join(end), 5, size);
        expect(read).toEqual(rows.map((row, index) => [row, index + 1]));
      }),
      { seed: 1 },
    );
  });
});

describe("an access log", () => {
  const TIME = "10/Mar/2025:10:00:00 +0000";
  const entry = (rest: string, start = "192.0.2.1 - -"): string => `${start} [${TIME}] ${rest}\n`;

  it.each<[string, string[]]>([
    ['"GET /a?b=1 HTTP/1.1" 200 41', ["GET", "/a?b=1", "200", "41"]],
    ['"POST /a b HTTP/2.0" 304 - "-" "Agent \\"x\\" (a, b)"', ["POST", "/a b", "304", "0"]],
    ['"-" 408 0 "-" "cut sho', ["", "-", "408", "0"]],
    ['"GET / HTTP/1.1" 200 41 1500', ["GET", "/", "200", "41", "1500"]],
    [
      '"GET / HTTP/1.1" 200 41 "-" "a" "x, y" 0.1, 0.2 rt=0.25 urt="-"',
      ["GET", "/", "200", "41", "x, y", "0.1, 0.2", "0.25", "-"],
    ],
  ])("reads %s", async (rest, cells) => {
    const header = ["time", "method", "path", "status", "bytes", "column1", "column2", "column3", "column4"];
    const table = [header.slice(0, cells.length + 1), [TIME, ...cells]];
    expect(await cellsIn(entry(rest))).toEqual(table);
    expect(await cellsIn(gzipSync(`A title\n${entry(rest, "example.org:443 ::1 - Ann Lee")}`))).toEqual(table);
  });

  it("needs no name for its column of times", async () => {
    const first = entry('"GET / HTTP/1.1" 200 7');
    const log = await readLog(saved(first.replace(":00 ", ":05 ") + first), {
      file: "",
      prefix: "",
      columns: ["bytes"],
    });
    expect([...log.times, ...(log.columns.get("bytes") ?? [])]).toEqual([0, 5, 7, 7]);
  });

  const withExtras = (extras: string[], column: string) =>
    readLog(saved(extras.map((rest) => entry(`"GET /" 200 7 ${rest}`)).join("")), {
      file: "",
      prefix: "",
      columns: [column],
    });
  const shifts = ({ findings }: Awaited<ReturnType<typeof readLog>>) =>
    findings.warnings.filter(({ cause }) => cause.includes("extra fields"));

  it("keeps a labelled field in its column", async () => {
    const log = await withExtras(["rt=1 9", "ct=5 rt=2 9", "rt=3 ct=6 9"], "column2");
    expect([[...(log.columns.get("column2") ?? [])], shifts(log)]).toEqual([[1, 2, 3], []]);
  });

  it("warns of extra fields that differ in number, if one is used", async () => {
    expect(shifts(await withExtras(["1 2", "3 4", "5"], "column1"))).toMatchObject([{ line: 3, key: "column1" }]);
    expect(shifts(await withExtras(["1 2", "3 4", "5"], "bytes"))).toEqual([]);
  });

  it("refuses a line of another kind", async () => {
    await expect(cellsIn(`${entry('"GET /" 200 7')}\nrestarting\n`)).rejects.toThrow(
      /:3: "restarting" is not an entry/,
    );
  });

  it("loses no entry that is damaged, or that shares its line", async () => {
    const good = entry('"GET /" 200 7 "-" "a"');
    await expect(cellsIn(entry('"GET /" 2') + good)).rejects.toThrow(/:1: .* is not an entry/);
    await expect(cellsIn(good + good.trim() + good)).rejects.toThrow(/:2: this line holds two entries/);
  });

  it("is not mistaken for a table that quotes its entries", async () => {
    expect(await cellsIn(`t\tline\n1\t${entry('"GET /" 200 7')}`)).toMatchObject([
      ["t", "line"],
      ["1", expect.any(String)],
    ]);
  });

  it("gives back any fields, wherever the text is cut", () => {
    const text = fc.string({ unit: fc.constantFrom("a", " ", '\\"', "\\\\", "[", "]", ",", "200") });
    const requests = fc.array(fc.tuple(text, text, fc.nat()), { minLength: 1 });
    fc.assert(
      fc.property(requests, fc.constantFrom("\n", "\r\n", "\r"), fc.integer({ min: 1, max: 9 }), (all, end, size) => {
        const lines = all.map(([path, agent, n]) => entry(`"GET /${path} HTTP/1.1" 200 ${n} "-" "${agent}" ${n}`));
        const log = lines.join("").replaceAll("\n", end);
        const read: unknown[] = [];
        const splitter = new AccessLogSplitter(accessLogLayout(log) as Layout, (cells, line) =>
          read.push([line, ...cells]),
        );
        pushInPieces(splitter, log, 0, size);
        expect(read).toEqual(all.map(([path, , n], i) => [i + 1, TIME, "GET", `/${path}`, "200", `${n}`, `${n}`]));
      }),
      { seed: 1 },
    );
  });
});

it("reads a single column whose lines end in a separator", async () => {
  expect(await cellsIn("gap,\n3.5,\n14,\n")).toEqual([["gap"], ["3.5"], ["14"]]);
});

describe("numbers between spaces", () => {
  const read = (text: string) => readLog(saved(text), { file: "", prefix: "", columns: [] });

  it("draw a warning if every row may be one number or two", async () => {
    expect((await read("1 200\n2 404\n4 200")).findings.warnings[0].cause).toContain("one number, 1200");
    expect((await read("950\n1 200\n2 404")).findings.warnings).toEqual([]);
  });

  it.each(["0.5 64\n0.7 1500", "1 200\n2 64"])("are refused with the cause in %j", async (text) => {
    await expect(read(text)).rejects.toThrow("Spaces do not separate columns");
  });
});

describe("a workbook", () => {
  /** Text, a number, or the attributes and the value of a cell. */
  type Cell = string | number | readonly [attributes: string, value: string | number];
  const [DATE, DURATION] = ['s="1"', 's="2"'];

  function workbook(sheets: Record<string, Cell[][]>, properties = ""): Uint8Array {
    const cellXml = (cell: Cell, address: string): string => {
      const [attributes, value] = typeof cell === "object" ? cell : [typeof cell === "string" ? 't="str"' : "", cell];
      return `<c r="${address}" ${attributes}><v>${value}</v></c>`;
    };
    const rowXml = (row: Cell[], i: number): string =>
      `<row r="${i + 1}">${row.map((cell, at) => cellXml(cell, `${"BCDEF"[at]}${i + 1}`)).join("")}</row>`;
    const each = (xml: (name: string, i: number) => string): string => Object.keys(sheets).map(xml).join("");
    const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet";
    return zipped({
      "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i}" r:id="r${i}"/>`)}</sheets></workbook>`,
      "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, i) => `<Relationship Id="r${i}" Type="${type}" Target="worksheets/${i}.xml"/>`)}</Relationships>`,
      "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm:ss"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
      ...Object.fromEntries(
        Object.values(sheets).map((rows, i) => [
          `xl/worksheets/${i}.xml`,
          `<worksheet><sheetData>${rows.map(rowXml).join("")}</sheetData></worksheet>`,
        ]),
      ),
    });
  }

  it("gives dates, durations, errors and text as a reader of the sheet sees them", async () => {
    const calls: Cell[][] = [
      ["Calls, March"],
      ["at", "day", "talk", "note"],
      [[DATE, 45376.375], [DATE, 45376], [DURATION, 384 / 86400], 'a "b"\nc'],
      [
        [DATE, 45377],
        [DATE, 45377],
        [DURATION, 1.25],
        ['t="e"', "#N/A"],
      ],
    ];
    expect(await cellsIn(gzipSync(workbook({ calls })))).toEqual([
      ["at", "day", "talk", "note"],
      ["2024-03-25 09:00:00", "2024-03-25", "00:06:24", 'a "b" c'],
      ["2024-03-26 00:00:00", "2024-03-26", "30:00:00", "#N/A"],
    ]);
  });

  it.each([
    ["", 25569],
    ['date1904="true"', 24107],
  ])("keeps any time to the millisecond: %s", async (properties, epoch) => {
    const times = fc.sample(fc.integer({ min: 1e12, max: 2e12 }), { seed: 1, numRuns: 200 });
    const rows = times.map((time): Cell[] => [[DATE, (epoch + time / 864e5).toPrecision(15)]]);
    const table = await readTable(saved(workbook({ log: [["at"], ...rows] }, properties)));
    expect(table.rows.map(([cell]) => Date.parse(`${cell}Z`))).toEqual(times);
  });

  it("reads each sheet of a sweep over their numbers", async () => {
    const file = saved(workbook({ first: [["time"], [1], [2]], second: [["time"], [1], [2], [4]] }));
    const scenario = { model: "event", arrivals: { process: "trace", file }, server: { time: 1 } };
    const design = await openDesign({ ...scenario, sweep: { "arrivals.sheet": [1, 2] } }, ".", {});
    expect(design.logs.map((log) => "times" in log && log.times?.length)).toEqual([2, 3]);
  });

  it("takes the sheet that is named, or the only one with the column", async () => {
    const book = workbook({ Notes: [["x"], [1]], "Week 1": [["ms"], [2]], Empty: [] });
    for (const sheet of ["week 1", "2"]) expect(await cellsIn(book, sheet)).toEqual([["ms"], ["2"]]);
    expect([...(await readSample(saved(book), { file: "", prefix: "", column: "ms" }))]).toEqual([2]);
    await expect(cellsIn(book)).rejects.toThrow(/several sheets\n.*Notes, Week 1\.$/);
    await expect(cellsIn(book, "Nots")).rejects.toThrow(/no sheet "Nots"\n.*Did you mean Notes/);
    await expect(cellsIn("a\n1", "Notes")).rejects.toThrow(/only an .xlsx workbook has sheets/);
  });

  it("is refused if it is damaged or too large", async () => {
    const book = workbook({ log: [["a"], [1]] });
    await expect(cellsIn(book.subarray(0, 200))).rejects.toThrow(/damaged or cut short/);
    const wide = '<row r="9999"><c r="XFD9999"><v>1</v></c></row>';
    await expect(cellsIn(zipped({ "xl/workbook.xml": "", "xl/worksheets/1.xml": wide }))).rejects.toThrow(
      /16384 columns/,
    );
    const large = Buffer.from(zipSync({ "xl/workbook.xml": [new Uint8Array(9), { level: 0 }] }));
    // The size of the part, in the directory of the archive.
    large.writeUInt32LE(2e8, large.indexOf("PK\x01\x02") + 24);
    await expect(cellsIn(large)).rejects.toThrow(/unpacks to over 100 MB/);
  });
});

function zipped(parts: Record<string, string>): Uint8Array {
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])));
}

describe("a file that cannot be read", () => {
  it.each<[string, string | Uint8Array]>([
    ["an old Excel workbook", Buffer.from("d0cf11e0a1b11ae1", "hex")],
    ["a Parquet file", gzipSync("PAR1\x15\0")],
    ["a PDF document", "%PDF-1.7\n1 0 obj"],
    ["an OpenDocument file", zipped({ "content.xml": "" })],
    ["a zip archive", zipped({ "log.csv": "" })],
    ["an XML or HTML document", "<html><table>"],
    ["the format of this text is unknown", "Mar 10 09:01:15 web sshd[1]: session opened\n".repeat(3)],
  ])("is named: %s", async (name, contents) => {
    await expect(readLog(saved(contents), { file: "", prefix: "", time: ["time"], columns: [] })).rejects.toThrow(name);
  });

  it("is refused before its first row if it unpacks past the limit", async () => {
    const member = gzipSync("not a time\n".repeat(1e5));
    const path = saved(Buffer.concat(Array.from({ length: 1000 }, () => member)));
    await expect(readLog(path, { file: "", prefix: "", columns: [] })).rejects.toThrow(
      /over 100 MB and over 200 times its size/,
    );
  });
});
