import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { METHODS } from "../../src/analytic/registry.js";

it("has a row in the manual's table of methods for each solver, and no other row", () => {
  const page = readFileSync(new URL("../../docs/methods.md", import.meta.url), "utf8");
  const listed = [...page.matchAll(/^\| [^|]+ \| ([^|]+) \| \[`/gm)].map(([, method]) => method);
  const registered = Object.values(METHODS).flatMap(({ solvers }) => solvers.map(({ method }) => method));
  expect(listed.sort()).toEqual(registered.sort());
});
