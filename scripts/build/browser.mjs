/** The builds for a browser, in which a file `x.browser.ts` takes the place of the `x.ts` beside it. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, transform } from "esbuild";
import { restoreConstants } from "./constants.mjs";

const browserFiles = {
  name: "browser files",
  setup(builder) {
    builder.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
      const own = join(resolveDir, path.replace(/\.js$/, ".browser.ts"));
      return existsSync(own) ? { path: own } : undefined;
    });
  },
};

/** zod compiles its checks with `new Function` where it can. A page's policy may forbid that, and even the attempt. */
const withoutCompiling = {
  name: "zod without compiling",
  setup(builder) {
    builder.onLoad({ filter: /zod[\\/]v4[\\/]core[\\/](util|doc)\.js$/ }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      const contents = text.replaceAll("const F = Function;", "const F = undefined;");
      if (contents === text) throw new Error(`${path} has changed; see how it now compiles its checks`);
      return { contents };
    });
  },
};

/** In a single file, esbuild puts each module that `import()` loads into a closure, where its constants are variables. */
const staticImports = {
  name: "static imports",
  setup(builder) {
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const imports = [];
      const text = readFileSync(path, "utf8").replace(/(?<!typeof )\bimport\(("\.[^"]+")\)/g, (_, specifier) => {
        imports.push(`import * as loaded${imports.length} from ${specifier};`);
        return `Promise.resolve(loaded${imports.length - 1})`;
      });
      return { contents: text + imports.join("\n"), loader: "ts" };
    });
  },
};

export function browserOptions(common, ...plugins) {
  return { ...common, platform: "browser", target: "es2022", plugins: [browserFiles, withoutCompiling, ...plugins] };
}

/** The script of `src/workers/worker-script.ts`, gzipped and in base 64. */
export async function packedWorkerScript(common) {
  const { outputFiles, metafile } = await build({
    ...browserOptions(common, staticImports),
    entryPoints: ["src/library/worker.browser.ts"],
  });
  const whole = `(() => {"use strict";\n${restoreConstants(common.absWorkingDir, outputFiles[0].text)}})();`;
  // Minifying the syntax too would turn the constants into variables again.
  const { code } = await transform(whole, { minifyWhitespace: true, minifyIdentifiers: true, legalComments: "none" });
  return { packed: gzipSync(`${code}//# sourceURL=slotq-worker.js`).toString("base64"), metafile };
}

/** The explorer's script, fit to stand inside an HTML page. */
export async function explorerScript(common) {
  const { outputFiles, metafile } = await build({
    ...browserOptions(common),
    entryPoints: ["src/explorer/main.tsx"],
    tsconfig: "tsconfig.browser.json",
    loader: { ".css": "text" },
    format: "iife",
    minify: true,
  });
  // esbuild has escaped the end tag of a script. After the start of a comment, HTML would skip even the true one.
  return { text: outputFiles[0].text.replaceAll("<!--", "\\x3c!--"), metafile };
}
