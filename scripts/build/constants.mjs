import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * esbuild turns every top-level `const` and `class` into a `var`, which V8 cannot fold into compiled code: that costs
 * the kernels a fifth of their speed. Each module's part of a bundle starts with a comment that names its file.
 */
export function restoreConstants(root, bundled) {
  const restore = (part) => {
    const file = /^\/\/ (src\/\S+\.ts)\n/.exec(part)?.[1];
    if (file === undefined) return part;
    const declarations = readFileSync(join(root, file), "utf8").matchAll(/^(?:export )?(?:const|class) (\w+)/gm);
    const names = [...declarations].map(([, name]) => name);
    // A name that two modules use gets a number.
    return part.replace(new RegExp(`^var (?=(${names.join("|")})\\d* = )`, "gm"), "const ");
  };
  const parts = bundled.split(/^(?=\/\/ \S+\n)/m);
  return parts.map(restore).join("");
}
