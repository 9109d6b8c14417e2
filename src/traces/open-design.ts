/**
 * Opens a scenario, with or without a trace. `scenario/` may not touch files, so the table of variants and the logs
 * that a scenario names are read here and handed to its `Design`. The readers are loaded only if there is such a file.
 */
import { isAbsolute, join } from "node:path";
import { Design, type DesignOptions } from "../scenario/design/design.js";
import { overrideVariants, variantsFile } from "../scenario/design/variants.js";
import { tableRequest, type VariantTable } from "../scenario/forecast/table.js";
import { copyOf } from "../scenario/read/root.js";
import { isMapping } from "../scenario/text/plain.js";
import { LogCache } from "./log/cache.js";

export interface OpenOptions extends DesignOptions {
  /** Called for each file that is read, with its name in a message, such as "the trace". */
  readonly onRead?: (path: string, role: string) => void;
}

/** The paths in the scenario are relative to `folder`, unless an override names them. */
export async function openDesign(input: unknown, folder: string, { onRead, ...options }: OpenOptions): Promise<Design> {
  const logs = new LogCache();
  const design = new Design(input, {
    ...options,
    table: await variantsTable(input, folder, { ...options, onRead }),
    openLog: logs.open,
    openSample: logs.openSample,
    openSchedule: logs.openSchedule,
  });
  await logs.load(design, folder, options.overrides ?? {}, (path, role) => onRead?.(path, role));
  return design;
}

async function variantsTable(input: unknown, folder: string, options: OpenOptions): Promise<VariantTable | undefined> {
  const { overrides = {} } = options;
  const given = isMapping(input) ? input.variants : undefined;
  if (variantsFile(given) === undefined && !overrides.variants && !overrides["variants.file"]) return undefined;
  const scenario = copyOf({ variants: given });
  overrideVariants(scenario, overrides);
  const file = variantsFile(scenario.variants);
  if (file === undefined) return undefined;
  const { readTable } = await import("./table/index.js");
  const isTyped = overrides.variants !== undefined || overrides["variants.file"] !== undefined;
  const path = isTyped || isAbsolute(file) ? file : join(folder, file);
  options.onRead?.(path, "the table of variants");
  return readTable(path, tableRequest(scenario.variants));
}
