/** The command, as this repository's npm scripts run it. */
import "./ready.mjs";

// npm runs a script in the package's folder, but the user's paths start from where the user is.
if (process.env.INIT_CWD && process.env.npm_lifecycle_script?.includes("scripts/slotq.mjs")) {
  process.chdir(process.env.INIT_CWD);
}

// biome-ignore format: a list
const FLAGS = [
  "budget", "count", "csv", "cumulative", "date-order", "decimal", "duration-format", "filter", "from", "gaps", "html", "idle",
  "interval", "lock", "max-time", "out", "redis", "resume", "seed", "sheet", "strict", "time", "time-unit", "time-zone",
  "to", "variant", "where", "workers",
];
const swallowed = FLAGS.find((flag) => process.env[`npm_config_${flag.replaceAll("-", "_")}`] !== undefined);
if (swallowed) {
  console.error(
    `error: npm kept --${swallowed} for itself\n  Put -- before the flags: npm run simulate gi-gi-1 -- --seed 2`,
  );
  process.exit(2);
}
if (process.env.npm_config_json) console.error("warning: npm kept --json for itself; put -- before the flags");

await import("../dist/cli.js");
