/** From the words on the command line to a model. */
import { basename, dirname } from "node:path";
import type { Design, DesignOptions } from "../scenario/design/design.js";
import { combinedError, type Problem, ScenarioError } from "../scenario/error.js";
import { nearest } from "../scenario/suggest.js";
import type { ParsedScenario } from "../scenario/text/parse.js";
import { bundledFiles, fileLabel, fileStatus, readText } from "./files.js";
import type { ScenarioFlags } from "./flags.js";
import type { UsedFile } from "./outputs.js";

/** The paths of the bundled scenarios, by name. */
export function bundledScenarios(): Map<string, string> {
  const paths = [...bundledFiles("scenarios", ".yaml"), ...bundledFiles("scenarios/figures", ".yaml")];
  return new Map(paths.map((path) => [basename(path, ".yaml"), path]));
}

export interface LoadedDesign {
  readonly design: Design;
  /** The scenario's own file, and those that it names. */
  readonly inputs: readonly UsedFile[];
}

export async function loadDesign(
  source: string,
  words: readonly string[],
  { seed }: ScenarioFlags,
  purpose: Pick<DesignOptions, "finding" | "mattersElsewhere"> = {},
): Promise<LoadedDesign> {
  const path = pathOf(source);
  const text = await readText(path);
  const overrides = { ...overridesIn(words), ...(seed !== undefined && { "run.seed": seed }) };
  const [{ DuplicateKeys, parseText }, { openDesign }] = await Promise.all([
    import("../scenario/text/parse.js"),
    import("../traces/open-design.js"),
  ]);
  const inputs: UsedFile[] = [{ path, role: "the scenario" }];
  const open = ({ input, locate }: ParsedScenario): Promise<Design> =>
    openDesign(input, dirname(path), {
      overrides,
      locate,
      ...purpose,
      onRead: (path, role) => inputs.push({ path, role }),
    });
  try {
    return { design: await open(parseText(text, { file: fileLabel(source) })), inputs };
  } catch (error) {
    if (!(error instanceof DuplicateKeys)) throw error;
    throw combinedError([...error.problems, ...(await mistakesIn(open(error.parsed)))]);
  }
}

async function mistakesIn(opening: Promise<Design>): Promise<readonly Problem[]> {
  try {
    const [design, { findValidInstance }] = await Promise.all([opening, import("../study/sweep/valid-instance.js")]);
    findValidInstance(design.size, (index) => design.instance(design.setting(index)));
    return [];
  } catch (error) {
    if (error instanceof ScenarioError) return error.problems;
    throw error;
  }
}

export function overridesIn(words: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    words.map((word) => {
      // The name of a measure, as in expect.P(wait=0)=0.3, may hold a = of its own.
      const [, key, value] = /^((?:[^=(]|\([^)]*\))+)=(.*)$/s.exec(word) ?? [];
      if (key !== undefined) return [key, value];
      const remedy = "After the scenario, write words of the form key=value, without spaces: rate=0.9.";
      throw new ScenarioError([{ cause: `"${word}" is not an override`, remedy }]);
    }),
  );
}

/** The user's own file goes before a bundled scenario of the same name. */
export function pathOf(source: string): string {
  const status = fileStatus(source);
  if (source === "-" || (status && !status.isDirectory())) return source;
  const bundled = bundledScenarios();
  const path = bundled.get(source);
  if (path !== undefined) return path;
  const meant = nearest(source.replace(/\.yaml$/, ""), [...bundled.keys()]);
  const hint = meant ? `, or write ${meant} for the bundled scenario` : "; `slotq list` shows the bundled scenarios";
  const cause = status
    ? "this is a folder, not a scenario"
    : "there is no such file, and no bundled scenario of that name";
  throw new ScenarioError([{ file: source, cause, remedy: `Check the path${hint}.` }]);
}
