import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { METHODS, SCHEDULE_SOLVERS } from "../../src/analytic/registry.js";

it("has a row in the manual's table of methods for each solver, and no other row", () => {
  const page = readFileSync(new URL("../../docs/methods.md", import.meta.url), "utf8");
  const listed = [...page.matchAll(/^\| [^|]+ \| ([^|]+) \| \[`/gm)].map(([, method]) => method);
  const steady = Object.values(METHODS).flatMap(({ solvers }) => solvers);
  const registered = [...new Set([...steady, ...Object.values(SCHEDULE_SOLVERS).flat()])].map(({ method }) => method);
  expect(listed.sort()).toEqual(registered.sort());
});
