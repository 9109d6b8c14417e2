import { Command, Option } from "commander";
import { fileLabel, readText } from "../files.js";
import { example, type OutputFlags, svgOption } from "../flags.js";
import { requireOutputs } from "../outputs.js";
import { writeResultSvgs } from "../svg-folder.js";
import { print } from "../terminal.js";
import { writeAtomically } from "../writing.js";

/** A string in V8 holds little more. */
const LARGEST_RESULT = 500 * 2 ** 20;

export function reportCommand(): Command {
  return new Command("report")
    .description("show a saved result as an HTML page, or its plots as SVG")
    .argument("<result>", "the JSON of simulate, solve or find, or - for standard input")
    .option("--html <file>", "write the page to a file, not to standard output")
    .addOption(new Option("--out <file>", "the same as --html").conflicts("html"))
    .addOption(svgOption())
    .addHelpText("after", example("slotq simulate gi-gi-1 --out link.json", "slotq report link.json --html link.html"))
    .action(async (source: string, flags: OutputFlags) => {
      const { html, out = html, svg } = flags;
      const { readSaved } = await import("../saved.js");
      requireOutputs(flags, [{ path: source, role: "the saved result" }]);
      const result = readSaved(await readText(source, LARGEST_RESULT), fileLabel(source));
      const { resultPage } = await import("../../report/html/result-page.js");
      if (out !== undefined) writeAtomically(out, resultPage(result));
      else if (svg === undefined) print(resultPage(result));
      if (svg !== undefined) await writeResultSvgs(svg, result);
    });
}
