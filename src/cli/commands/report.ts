import { Command, Option } from "commander";
import { fileLabel, readText, writeAtomically } from "../files.js";
import { example } from "../flags.js";
import { requireSeparate } from "../outputs.js";
import { print } from "../terminal.js";

/** A string in V8 holds little more. */
const LARGEST_RESULT = 500 * 2 ** 20;

export function reportCommand(): Command {
  return new Command("report")
    .description("show a saved result as an HTML page")
    .argument("<result>", "the JSON of simulate, solve or find, or - for standard input")
    .option("--html <file>", "write the page to a file, not to standard output")
    .addOption(new Option("--out <file>", "the same as --html").conflicts("html"))
    .addHelpText("after", example("slotq simulate gi-gi-1 --out link.json", "slotq report link.json --html link.html"))
    .action(async (source: string, { html, out = html }: { html?: string; out?: string }) => {
      const role = html === undefined ? "--out" : "--html";
      if (out !== undefined) requireSeparate([{ path: out, role }], [{ path: source, role: "the saved result" }]);
      const { readSaved } = await import("../saved.js");
      const result = readSaved(await readText(source, LARGEST_RESULT), fileLabel(source));
      const { resultPage } = await import("../../report/html/result-page.js");
      if (out === undefined) print(resultPage(result));
      else writeAtomically(out, resultPage(result));
    });
}
