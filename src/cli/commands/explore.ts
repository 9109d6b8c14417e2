import { spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { example } from "../flags.js";
import { requireSeparate } from "../outputs.js";
import { complain, print } from "../terminal.js";
import { writeAtomically } from "../writing.js";

/** The program that opens a page in the user's browser. On other systems it is xdg-open. */
const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };

export function exploreCommand(): Command {
  return new Command("explore")
    .description("open the explorer: one page in which to change a model and see both answers move")
    .argument("[scenario]", "a YAML or JSON file, a bundled name, or - for standard input, for the page to open on")
    .option("--out <file>", "only write the page, to this file")
    .addHelpText("after", example("slotq explore", "slotq explore three-tier --out tiers.html"))
    .action(async (source: string | undefined, { out }: { out?: string }) => {
      const { explorerPage, givenScenario } = await import("../explorer-page.js");
      const given = source === undefined ? undefined : await givenScenario(source);
      if (out !== undefined) requireSeparate([{ path: out, role: "--out" }], given?.inputs ?? []);
      const path = out ?? join(mkdtempSync(join(tmpdir(), "slotq-")), "explorer.html");
      writeAtomically(path, explorerPage(given));
      print(`${resolve(path)}\n`);
      for (const warning of given?.warnings ?? []) complain("warning", warning);
      if (out === undefined) openInBrowser(path);
    });
}

function openInBrowser(path: string): void {
  const program = process.env.BROWSER || (OPENERS[process.platform] ?? "xdg-open");
  spawn(program, [pathToFileURL(path).href], { detached: true, stdio: "ignore" })
    .on("error", () => complain("warning", `No browser could be started with ${program}. Open that file in one.`))
    .unref();
}
