/** Installs and builds what is missing or stale, so that every npm script works in a fresh clone. Needs only Node. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const BUILD_INPUTS = [
  "src",
  "scenarios",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "tsconfig.browser.json",
  "scripts/build.mjs",
  "scripts/build",
];
const STAMP = join(root, "dist/.stamp");

if (!isInstalled()) install();
const fingerprint = fingerprintOf(BUILD_INPUTS);
if (!isBuilt()) await build();

function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), "utf8"));
}

/** A node_modules that is a link is someone else's to keep: `npm ci` would empty it. */
function isInstalled() {
  if (lstatSync(join(root, "node_modules"), { throwIfNoEntry: false })?.isSymbolicLink()) return true;
  const { packages } = readJson("package-lock.json");
  return Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(join(root, manifest)) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
}

function install() {
  console.error("Installing the dependencies ...");
  // Inside `npm pack --dry-run` or `npm install --global`, those settings would reach this npm too.
  const flags = "--include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global --location=project";
  // On Windows npm is a batch file, which only a shell can start. Node 24 deprecates a list of arguments with one.
  const { status } = spawnSync(`npm ci ${flags}`, { cwd: root, stdio: ["ignore", 2, 2], shell: true });
  if (status !== 0) fail("`npm ci` failed.");
}

function fingerprintOf(inputs) {
  const hash = createHash("sha1");
  const add = (path) => {
    const status = statSync(join(root, path));
    if (status.isDirectory()) for (const name of readdirSync(join(root, path)).sort()) add(join(path, name));
    else hash.update(`${path} ${status.size} ${status.mtimeMs}\n`);
  };
  inputs.forEach(add);
  return hash.digest("hex");
}

function isBuilt() {
  return existsSync(STAMP) && existsSync(join(root, "dist/cli.js")) && readFileSync(STAMP, "utf8") === fingerprint;
}

async function build() {
  console.error("Building ...");
  const { bundle } = await import("./build.mjs");
  // esbuild has already printed its own errors.
  await bundle(root).catch((error) => fail(error.errors ? "The build failed." : error.message));
  writeFileSync(STAMP, fingerprint);
}

function fail(message) {
  console.error(message);
  process.exit(70);
}
