/**
 * The library. Node reports a missing import before any code can run, and names the file that asked for it, so this
 * file's name is the advice. A check with `await import()` would break `require` and bundles in CommonJS.
 */
export * from "../dist/index.js";
