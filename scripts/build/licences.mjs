import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of every package that has code in the bundles which esbuild's `metafiles` describe. */
export function licences(root, metafiles) {
  const inputs = metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs)),
  );
  const folders = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => licenceOf(join(root, folder)))
    .join("\n\n");
}

/** seedrandom keeps its licence at the end of its README, and a few packages only name theirs. */
function licenceOf(folder) {
  const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = join(folder, readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry)) ?? "README.md");
  const text = existsSync(file) ? readFileSync(file, "utf8") : "";
  const own = file.endsWith("README.md") ? /^LICENSE.*/ms.exec(text)?.[0] : text;
  return `==== ${name} ====\n\n${own ?? `Licence: ${license}\n`}`;
}
