/**
 * Opens a scenario, with or without a trace. `scenario/` may not touch files, so the table of variants and the logs
 * that a scenario names are read here and handed to its `Design`. The readers are loaded only if there is such a file.
 */
import { Design, type DesignOptions } from "../scenario/design/design.js";
import { overrideVariants, variantsFile } from "../scenario/design/variants.js";
import { ScenarioError } from "../scenario/error.js";
import { tableRequest, type VariantTable } from "../scenario/forecast/table.js";
import { copyOf } from "../scenario/read/root.js";
import { isMapping } from "../scenario/text/plain.js";
import { LogCache } from "./log/cache.js";
import { isPipe, pathOf } from "./table/disk.js";
import { type InputFile, Pipe } from "./table/input-file.js";

export interface OpenOptions extends DesignOptions {
  /** Called for each file that is read, with what a message calls it, such as "the trace", and its name in the scenario. */
  readonly onRead?: (path: string, role: string, name: string) => void;
  /** Contents that take the place of files on the disk, by their names in the scenario. */
  readonly files?: Readonly<Record<string, string | Blob | Uint8Array>>;
}

type Locate = (name: string, role: string, base?: string) => InputFile;

/** The paths in the scenario are relative to `folder`, unless an override names them. */
export async function openDesign(input: unknown, folder: string, given: OpenOptions): Promise<Design> {
  const { onRead, files, ...options } = given;
  const pipes = new Map<string, Pipe>();
  const locate: Locate = (name, role, base = folder) => {
    if (files && Object.hasOwn(files, name)) return handedIn(name, files[name]);
    const path = pathOf(name, base, Object.values(options.overrides ?? {}).includes(name));
    onRead?.(path, role, name);
    if (!pipes.has(path) && isPipe(path)) pipes.set(path, new Pipe(path));
    return pipes.get(path) ?? path;
  };
  const logs = new LogCache();
  const design = new Design(input, {
    ...options,
    table: await variantsTable(input, options, locate),
    openLog: logs.open,
    openSample: logs.openSample,
    openSchedule: logs.openSchedule,
  });
  await logs.load(design, locate);
  return design;
}

function handedIn(name: string, contents: unknown): File {
  if (typeof contents === "string" || contents instanceof Blob || ArrayBuffer.isView(contents))
    return new File([contents as Blob], name);
  throw new ScenarioError([{ key: "files", cause: `${name} must be text, bytes or a File`, remedy: "Correct it." }]);
}

async function variantsTable(
  input: unknown,
  options: DesignOptions,
  locate: Locate,
): Promise<VariantTable | undefined> {
  const { overrides = {} } = options;
  const given = isMapping(input) ? input.variants : undefined;
  if (variantsFile(given) === undefined && !overrides.variants && !overrides["variants.file"]) return undefined;
  const scenario = copyOf({ variants: given });
  overrideVariants(scenario, overrides);
  const file = variantsFile(scenario.variants);
  if (file === undefined) return undefined;
  const { readTable } = await import("./table/index.js");
  const isTyped = overrides.variants !== undefined || overrides["variants.file"] !== undefined;
  return readTable(locate(file, "the table of variants", isTyped ? "." : undefined), tableRequest(scenario.variants));
}
