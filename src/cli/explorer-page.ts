/** The explorer as one HTML file: its script, which the build makes from `src/explorer/`, and the scenario to open on. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, parse } from "node:path";
import { ScenarioError } from "../scenario/error.js";
import { parseText } from "../scenario/text/parse.js";
import { withoutEditorLine } from "../scenario/text/question.js";
import { openDesign } from "../traces/open-design.js";
import { fileStatus, packageFile, readText } from "./files.js";
import { pathOf } from "./input.js";
import type { UsedFile } from "./outputs.js";

/** A larger file of data is not put into the page. */
const MOST_BYTES = 20e6;

interface GivenScenario {
  readonly name: string;
  readonly text: string;
  /** In base 64, by their names in the scenario. */
  readonly files: Readonly<Record<string, string>>;
  readonly inputs: readonly UsedFile[];
  readonly warnings: readonly string[];
}

/** A scenario with mistakes is no failure here, since the page shows them. */
export async function givenScenario(source: string): Promise<GivenScenario> {
  const path = pathOf(source);
  const text = await readText(path);
  const named = new Map<string, UsedFile>();
  try {
    const { input } = parseText(text);
    const onRead = (path: string, role: string, name: string): unknown => named.set(name, { path, role });
    await openDesign(input, dirname(path), { onRead, finding: input.find !== undefined });
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
  }
  const found = [...named].filter(([, file]) => fileStatus(file.path)?.isFile());
  const fits = ({ path }: UsedFile): boolean => (fileStatus(path)?.size ?? 0) <= MOST_BYTES;
  const packed = found
    .filter(([, file]) => fits(file))
    .map(([name, file]) => [name, readFileSync(file.path, "base64")]);
  return {
    name: path === "-" ? "scenario" : parse(path).name,
    text: withoutEditorLine(text),
    files: Object.fromEntries(packed),
    inputs: [{ path, role: "the scenario" }, ...named.values()],
    warnings: found.map(([name, file]) =>
      fits(file)
        ? `The page holds a copy of ${name}, so whoever gets the page gets that file too.`
        : `${name} is larger than ${MOST_BYTES / 1e6} MB, and so is not in the page. Drop it on the page.`,
    ),
  };
}

export function explorerPage(given: GivenScenario | undefined): string {
  const script = readFileSync(packageFile("dist/explorer.js"), "utf8");
  const hash = createHash("sha256").update(script).digest("base64");
  // The page can fetch nothing, and runs no script but this one and the workers that it starts.
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'`;
  const data = JSON.stringify(given ? { name: given.name, text: given.text, files: given.files } : null);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>slotq explorer</title>
</head>
<body>
<noscript>The explorer needs JavaScript. If this is a preview, save the file and open it in a browser.</noscript>
<div id="explorer"></div>
<script type="application/json" id="given">${data.replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
