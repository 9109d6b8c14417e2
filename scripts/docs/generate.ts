/** Writes the files that follow from the code. With --check, fails if one is out of date. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { scenarioJsonSchema } from "../../src/scenario/index.js";
import { withoutEditorLine } from "../../src/scenario/text/question.js";
import { galleryPage } from "./gallery.js";
import { referencePage } from "./reference.js";
import { bundledScenarios, inRepository, labelOf } from "./repository.js";
import { scenarioTypes } from "./scenario-types.js";

const SCHEMA = inRepository("scenarios/schema.json");

const generated = (page: string): string => `<!-- Written by \`npm run docs\`; do not edit. -->\n${page}\n`;

function withSchemaLine(path: string): string {
  const schema = relative(dirname(path), SCHEMA).replaceAll("\\", "/");
  return `# yaml-language-server: $schema=${schema}\n${withoutEditorLine(readFileSync(path, "utf8"))}`;
}

const files: (readonly [path: string, text: string])[] = [
  [SCHEMA, `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`],
  [inRepository("src/scenario/schema/types.ts"), scenarioTypes()],
  [inRepository("docs/reference.md"), generated(referencePage())],
  [inRepository("docs/gallery.md"), generated(galleryPage())],
  ...bundledScenarios().map(({ path }) => [path, withSchemaLine(path)] as const),
];

for (const [path, text] of files) {
  if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
  if (process.argv.includes("--check")) {
    console.error(`${labelOf(path)} is out of date. Run: npm run docs`);
    process.exitCode = 1;
  } else writeFileSync(path, text);
}
