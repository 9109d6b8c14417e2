/** The build puts the files of `scenarios/` here, so that they go wherever the library goes. */
import { questionOf, withoutEditorLine } from "../scenario/text/question.js";

/** JSON that has the text of each, by its path within that folder. */
declare const BUNDLED_FILES: string;

export interface BundledScenario {
  /** As in `slotq list`. */
  readonly name: string;
  /** The question that it answers. */
  readonly question: string;
  /** Its YAML, with the comments. */
  readonly text: string;
  /** The files that it names, for the option `files`. */
  readonly files: Readonly<Record<string, string>>;
}

export function bundledScenarios(): BundledScenario[] {
  const all = Object.entries<string>(JSON.parse(BUNDLED_FILES));
  const data = all.filter(([path]) => !path.endsWith(".yaml"));
  return all
    .filter(([path]) => path.endsWith(".yaml"))
    .map(([path, text]) => ({
      name: path.replace(/^.*\/|\.yaml$/g, ""),
      question: questionOf(text),
      text: withoutEditorLine(text),
      files: Object.fromEntries(data.filter(([file]) => text.includes(file))),
    }));
}
