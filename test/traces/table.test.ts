import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { openDesign } from "../../src/traces/open-design.js";
import { readTable } from "../../src/traces/table/index.js";
import { RecordSplitter } from "../../src/traces/table/records.js";
import { scratchFiles } from "./files.js";

const { folder, saved } = scratchFiles();

const CLEAN = "variant,rate,servers\nnuit d'été,0.5,2\nday,1234.25,\n";
const TABLE = {
  header: ["variant", "rate", "servers"],
  rows: [
    ["nuit d'été", "0.5", "2"],
    ["day", "1234.25", ""],
  ],
};

describe("readTable", () => {
  it.each<[string, string | Uint8Array]>([
    ["a clean file", CLEAN],
    ["semicolons and decimal commas", "variant;rate;servers\nnuit d'été;0,5;2\nday;1.234,25;\n"],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["bare returns", CLEAN.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["Windows-1252", Buffer.from(CLEAN, "latin1")],
    ["gzip", gzipSync(CLEAN)],
    ["titles and empty rows", `Plans, 2024\nDraft,,\n\n${CLEAN.replaceAll("\n", "\n,,\n\n")}`],
    ["Excel's hint", `sep=,\n${CLEAN}`],
    ["quotes and spaces", `"variant", "rate",servers\n"nuit d'été", "0,5" , 2\nday,"1,234.25"`],
  ])("reads %s", async (_, contents) => {
    expect(await readTable(saved(contents))).toMatchObject(TABLE);
  });

  it("reads one column of decimal commas", async () => {
    expect(await readTable(saved("rate\n0,5\n0,75\n"))).toMatchObject({ header: ["rate"], rows: [["0.5"], ["0.75"]] });
  });

  it("infers from other cells what 1,234 means", async () => {
    expect((await readTable(saved("a;b\n1,234;0,5\n"))).rows).toEqual([["1.234", "0.5"]]);
    expect((await readTable(saved("a\tb\n1,234\t0.5\n"))).rows).toEqual([["1234", "0.5"]]);
  });

  it.each<[string | Uint8Array, RegExp]>([
    ["a,b\n1,2\n3,4\n0,5,6\n", /:4: this row has 3 cells/],
    ['a,b\n1,2\n"3,4\n', /:3: a quotation mark is never closed/],
    ["\n\n", /holds no table/],
    ["a\0\0b", /not a text file/],
    [gzipSync(CLEAN).subarray(0, 30), /cut short/],
  ])("refuses %j", async (contents, message) => {
    await expect(readTable(saved(contents))).rejects.toThrow(message);
  });

  it("names a path that is not a file", async () => {
    await expect(readTable(`${folder}/absent.csv`)).rejects.toThrow(/absent.csv: there is no such file/);
    await expect(readTable(folder)).rejects.toThrow(/is a folder/);
  });
});

describe("RecordSplitter", () => {
  it("gives back any cells, wherever the text is cut", () => {
    const cell = fc.string({ unit: fc.constantFrom("a", ",", '"', "\n", " ") }).map((text) => `x${text}x`);
    const rows = fc.array(fc.array(cell, { minLength: 1 }));
    const written = (text: string): string => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    fc.assert(
      fc.property(rows, fc.integer({ min: 1, max: 9 }), (table, size) => {
        const text = table.map((cells) => cells.map(written).join(",")).join("\r\n");
        const read: string[][] = [];
        const splitter = new RecordSplitter(",", (cells) => read.push(cells));
        for (let at = 0; at < text.length; at += size) splitter.push(text.slice(at, at + size));
        splitter.end();
        expect(read).toEqual(table);
      }),
      { seed: 1 },
    );
  });
});

describe("a table of variants", () => {
  const scenario = { arrivals: { count: { dist: "poisson", mean: 0.2 } }, queue: { capacity: 9 }, server: { time: 2 } };
  const variantsIn = async (text: string): Promise<unknown> =>
    (await openDesign({ ...scenario, variants: saved(text) }, ".", {})).scenario.variants;

  it("may stand between Markdown fences, with its keys in capitals", async () => {
    expect(await variantsIn("```csv\nVariant,QUEUE.CAPACITY\nsmall,3\nendless,null\n```\n")).toEqual([
      { variant: "small", "queue.capacity": 3 },
      { variant: "endless", "queue.capacity": null },
    ]);
  });

  it.each(["#N/A", "#DIV/0!", "---"])("does not take %s for null, which would remove the key", async (cell) => {
    const message = `:3: queue.capacity: "${cell}" is not a value`;
    await expect(variantsIn(`variant,queue.capacity\nsmall,3\nlarge,${cell}\n`)).rejects.toThrow(message);
  });
});
