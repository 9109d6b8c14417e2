/** The last section of a page: the scenario, seed, version and command that reproduce the result. */
import { Document, isScalar, visit } from "yaml";
import type { Result, SweepResult } from "../../result.js";
import { isSearch } from "./curves.js";
import { distinct } from "./figure.js";
import { type Markup, markup } from "./markup.js";
import { saveButton, section } from "./page.js";

const FILE = "scenario.yaml";

export function reproductionSection(result: Result | SweepResult): Markup {
  const runs = ("points" in result ? result.points : [result]).flatMap(({ run }) => run ?? []);
  const verb = "points" in result && isSearch(result) ? "find" : runs.length > 0 ? "simulate" : "solve";
  const seeds = distinct(runs.map(({ seed }) => seed));
  const seeded = seeds.length === 1 && `, with seed ${seeds[0]}`;
  const text = asYaml(result.scenario);
  return section(
    "To repeat this",
    markup`<p>Made by slotq ${result.version}${seeded}. Save the scenario, beside any file that it names, and run
<code>slotq ${verb} ${FILE}</code>.</p>
<pre>${text}</pre>
${saveButton("Save the scenario", FILE, text)}`,
  );
}

/** With lists of numbers on one line. */
function asYaml(scenario: Result["scenario"]): string {
  const document = new Document(scenario, { aliasDuplicateObjects: false });
  visit(document, {
    Seq: (_, list) => {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 100 });
}
