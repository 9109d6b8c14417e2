import { Command } from "commander";
import { columns, type TableColumn } from "../../report/text.js";
import { questionOf } from "../../scenario/text/question.js";
import { readText } from "../files.js";
import { example } from "../flags.js";
import { bundledScenarios } from "../input.js";
import { asJson, hasColour, print } from "../terminal.js";

interface Entry {
  readonly name: string;
  /** From the comment that opens the file. */
  readonly question: string;
  readonly file: string;
}

const LAYOUT: readonly TableColumn<Entry>[] = [
  { heading: "scenario", cell: ({ name }) => name },
  { heading: "answers", cell: ({ question }) => question },
];

export function listCommand(): Command {
  return new Command("list")
    .description("list the bundled scenarios")
    .option("--json", "print them as JSON, with the path of each")
    .addHelpText("after", example("slotq list"))
    .action(async ({ json }: { json?: boolean }) => {
      const entries: Entry[] = [];
      for (const [name, file] of bundledScenarios()) {
        entries.push({ name, question: questionOf(await readText(file)), file });
      }
      print(json ? asJson(entries) : `${columns(LAYOUT, entries, hasColour()).join("\n")}\n`);
    });
}
