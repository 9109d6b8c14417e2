/** The files that the manual is made of. */
import { readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

export interface Bundled {
  readonly name: string;
  readonly path: string;
}

export function inRepository(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function labelOf(path: string): string {
  return relative(inRepository("."), path);
}

function filesUnder(folder: string, extension: string): string[] {
  return readdirSync(inRepository(folder), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(extension))
    .sort()
    .map((path) => join(inRepository(folder), path));
}

function scenariosUnder(folder: string): Bundled[] {
  return filesUnder(folder, ".yaml").map((path) => ({ name: basename(path, ".yaml"), path }));
}

export const bundledScenarios = (): Bundled[] => scenariosUnder("scenarios");
export const figureScenarios = (): Bundled[] => scenariosUnder("scenarios/figures");
export const pages = (): string[] => filesUnder("docs", ".md");
