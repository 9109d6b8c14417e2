import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder, slotq } from "./command.js";
import { Running, until } from "./running.js";

it("logs an unsorted file of arrivals as CSV, with the row of each", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "calls.csv"), "at,kind\n0.5,long\n0,long\n0.25,short\n9.125,short\n");
  const scenario = {
    model: "event",
    arrivals: { process: "trace", file: "calls.csv", time: "at", classes: ["short", "long"], class: "kind" },
    queue: { capacity: 1 },
    server: { time: { short: 1, long: 2.5 } },
  };
  const { status, stdout } = slotq(["log", "-", "--out", "log.csv"], { cwd, input: JSON.stringify(scenario) });
  expect([status, stdout]).toEqual([0, ""]);
  expect(readFileSync(join(cwd, "log.csv"), "utf8").split("\n")).toEqual([
    "customer,class,station,arrival,start,end,fate,work,row",
    '0,"long",,0,0,2.5,served,2.5,2',
    '1,"short",,0.25,2.5,3.5,served,1,3',
    '2,"long",,0.5,,0.5,refused,,1',
    '3,"short",,9.125,9.125,10.125,served,1,4',
    "",
  ]);
});

it("leaves the old file and no draft after SIGTERM", async () => {
  const folder = scratchFolder();
  const out = join(folder, "log.csv");
  writeFileSync(out, "old");
  const running = new Running(["log", "gi-gi-1", "--count", "1e9", "--out", out]);
  // The check before the run makes a draft too, but that one stays empty.
  const sizeOf = (name: string) => statSync(join(folder, name), { throwIfNoEntry: false })?.size;
  await until(() => readdirSync(folder).some((name) => name !== "log.csv" && sizeOf(name)));
  expect(await running.stop("SIGTERM")).toBeNull();
  expect([readdirSync(folder), readFileSync(out, "utf8")]).toEqual([["log.csv"], "old"]);
});
