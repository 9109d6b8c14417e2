/** tsc declares every module. The package keeps those that the library's own types refer to. */
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const types = fileURLToPath(new URL("../dist/types", import.meta.url));
const needed = new Set([join(types, "index.d.ts")]);
for (const file of needed) {
  for (const [, module] of readFileSync(file, "utf8").matchAll(/"(\.\.?\/[^"]+)\.js"/g)) {
    needed.add(join(dirname(file), `${module}.d.ts`));
  }
}
for (const name of readdirSync(types, { recursive: true })) {
  if (name.endsWith(".d.ts") && !needed.has(join(types, name))) rmSync(join(types, name));
}
