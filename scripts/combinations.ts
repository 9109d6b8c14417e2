/** Writes the table in docs/combinations.md from the solvers' own answers. With --check, fails if it is out of date. */
import { readFileSync, writeFileSync } from "node:fs";
import { solveModel } from "../src/analytic/index.js";
import { checkScenario } from "../src/scenario/index.js";

type Overrides = Record<string, unknown>;

const PAGE = new URL("../docs/combinations.md", import.meta.url);
const TABLE = /(?<=<!-- table -->\n)[^<]*(?=<!-- end -->)/;

const RATE = 0.2;
const CLASSES = { "arrivals.classes": { high: 0.4, low: 0.6 } };
const BASE = { arrivals: {}, server: { time: { dist: "integers", min: 1, max: 2 } } };
const INDEPENDENT = { "arrivals.process": "independent", "arrivals.count": { dist: "poisson", mean: RATE } };

const FEATURES: Record<string, Overrides> = {
  bursts: { "arrivals.process": "on-off", "arrivals.sources": 2, "arrivals.burst": 3, "arrivals.rate": RATE },
  renewal: { "arrivals.process": "renewal", "arrivals.interarrival": { dist: "integers", min: 0, max: 10 } },
  sessions: {
    "arrivals.process": "sessions",
    "arrivals.types": [{ starts: { dist: "bernoulli", p: RATE / 2 }, length: 2 }],
  },
  capacity: { "queue.capacity": 6 },
  servers: { "server.count": 2 },
  availability: {
    "server.availability": {
      transitions: [
        [0.9, 0.1],
        [0.4, 0.6],
      ],
      up: [1, 0.2],
    },
  },
  activation: { "server.activation": { n: 3, t: 4, setup: 1 } },
  batch: { "server.batch": { max: 3, threshold: 2 } },
  timeout: { "server.batch": { max: 3, timeout: 2 } },
  classes: { ...CLASSES, "queue.discipline": "fifo" },
  priority: { ...CLASSES, "queue.discipline": "priority" },
  reservation: { ...CLASSES, "queue.discipline": "reservation" },
  lifo: { "queue.discipline": "lifo" },
};

/** The cell of the table: how much of the delay is solved exactly. */
function cellFor(overrides: Overrides): string {
  const delays = "arrivals.classes" in overrides ? ["delay[high]", "delay[low]"] : ["delay"];
  const [tails, means] = ["p99", "mean"].map((statistic) => delays.map((delay) => `${delay}.${statistic}`));
  const arrivals = "arrivals.process" in overrides ? {} : INDEPENDENT;
  const model = checkScenario(
    { ...BASE, measures: [...tails, ...means] },
    { overrides: { ...arrivals, ...overrides } },
  );
  const { measures } = solveModel({ ...model, distributions: [] });
  const solves = (names: readonly string[]): boolean => names.every((name) => measures[name].exact);
  if (solves(tails)) return "**law**";
  if (solves(means)) return "mean";
  return solves(["system.mean", "delay.mean"]) ? "total" : "sim";
}

function table(): string {
  const names = Object.keys(FEATURES);
  const rows = names.map((name, row) => [
    name,
    ...names.map((other, column) => {
      const [one, two] = [FEATURES[name], FEATURES[other]];
      if (column > row) return "";
      return column < row && Object.keys(one).some((key) => key in two) ? "·" : cellFor({ ...one, ...two });
    }),
  ]);
  return [["", ...names], ["---", ...names.map(() => "---")], ...rows]
    .map((cells) => `| ${cells.join(" | ")} |\n`)
    .join("");
}

const page = readFileSync(PAGE, "utf8");
if (!TABLE.test(page)) throw new Error("docs/combinations.md has lost the markers around its table");
const current = page.replace(TABLE, table());
if (!process.argv.includes("--check")) writeFileSync(PAGE, current);
else if (current !== page) {
  console.error("docs/combinations.md is out of date. Run: npx tsx scripts/combinations.ts");
  process.exitCode = 1;
}
