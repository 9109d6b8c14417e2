/** docs/gallery.md, from the comments that open the scenarios in scenarios/figures/. */
import { readFileSync } from "node:fs";
import { withoutEditorLine } from "../../src/scenario/text/question.js";
import { type Bundled, figureScenarios } from "./repository.js";

const INTRODUCTION = `# Gallery

Figures and tables, most of them from the literature, drawn from both sides: solid lines are exact; dots and bands are
simulated, with their 95% intervals. Each is a bundled scenario, to run, change or copy:

\`\`\`sh
slotq simulate feyaerts-6-9 --html tails.html
\`\`\`

\`npm run figures\` redraws them all. The [model pages](../README.md#the-manual) give the sources in full.`;

function entry({ name, path }: Bundled): string {
  const text = withoutEditorLine(readFileSync(path, "utf8"));
  const comment = (/^(#.*\n)+/.exec(text)?.[0] ?? "").replace(/^# ?/gm, "");
  const [question, account] = comment.trim().split("\n\n");
  const title = /^title: (.*)/m.exec(text)?.[1];
  const link = `[\`${name}\`](../scenarios/figures/${name}.yaml)`;
  return [`## ${title}`, `${link}: ${question}`, `![${title}](figures/${name}.svg)`, account].join("\n\n");
}

export function galleryPage(): string {
  return [INTRODUCTION, ...figureScenarios().map(entry)].join("\n\n");
}
