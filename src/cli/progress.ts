/** What a long run shows on standard error while it is under way: how far it is, and the figures that are ready. */
import { settingLabel } from "../point.js";
import { interimLines, interimTable } from "../report/interim.js";
import { counted } from "../report/text.js";
import type { Point, Progress, Result } from "../result.js";
import { CLEAR_BELOW, isTerminal, note } from "./terminal.js";

/** All times are in milliseconds. A run that ends before the first drawing or line shows nothing. */
const FIRST_DRAWING = 500;
const FIRST_FIGURES = 2000;
/** The time between lines on progress starts at the first of these, and doubles up to the second. */
const BETWEEN_LINES = { least: 5000, most: 60_000 };
const TICK = 100;
const BAR_WIDTH = 24;

interface ProgressDisplay {
  update(progress: Progress): void;
  close(): void;
}

/** Shows the latest progress at each tick, and gives what must be written at the end. */
type View = (progress: Progress, elapsed: number) => string;

export interface PointWords {
  /** The word for the points. */
  readonly noun?: string;
  /** The keys that tell them apart. */
  readonly keys?: readonly string[];
}

export function progressDisplay(words: PointWords = {}): ProgressDisplay {
  const view = isTerminal(process.stderr) ? drawing(words) : progressLines(words);
  const start = performance.now();
  let latest: Progress | undefined;
  let ending = "";
  const timer = setInterval(() => {
    if (latest) ending = view(latest, performance.now() - start);
  }, TICK).unref();
  return {
    update(progress) {
      latest = progress;
    },
    close() {
      clearInterval(timer);
      if (ending !== "") process.stderr.write(ending);
    },
  };
}

/** A bar with the figures below it. The cursor stays on the bar, so that whatever is written next can wipe it all. */
function drawing({ noun = "points", keys = [] }: PointWords): View {
  const { stderr } = process;
  let shown = "";
  let table: { of?: Result; lines: string[] } = { lines: [] };
  return ({ stage, done, total, activity, result, points = [] }, elapsed) => {
    if (elapsed < FIRST_DRAWING) return "";
    if (result && result !== table.of) table = { of: result, lines: ["", ...interimTable(result)] };
    const bar = "█".repeat(Math.floor(BAR_WIDTH * Math.min(1, done / total))).padEnd(BAR_WIDTH, "░");
    const count = activity ? runsSoFar(activity, done) : `${stage === "points" ? noun : stage} ${bar} ${done}/${total}`;
    const lines = [
      `${count}  ${Math.floor(elapsed / 1000)} s`,
      ...table.lines,
      ...points.flatMap((point) => interimLines(point, settingLabel(point, keys))),
    ].slice(0, Math.max(1, (stderr.rows || 24) - 1));
    const text = lines.map((line) => line.slice(0, (stderr.columns || 80) - 1)).join("\n");
    const up = lines.length > 1 ? `\u001b[${lines.length - 1}A` : "";
    // Wrapping is off meanwhile, since wide characters would else add lines that the cursor does not go back over.
    if (text !== shown) stderr.write(`${CLEAR_BELOW}\u001b[?7l${text}\u001b[?7h${up}\r`);
    shown = text;
    return CLEAR_BELOW;
  };
}

/** For a log or a pipe: a line for the figures that are ready, and now and then one on progress. */
function progressLines({ noun = "points", keys = [] }: PointWords): View {
  const seen = new WeakSet<Result>();
  const written = new Set<string>();
  const firstSeen = new WeakMap<Point, number>();
  let due = BETWEEN_LINES.least;
  const write = (result: Result, label?: string): void => {
    if (seen.has(result)) return;
    seen.add(result);
    for (const line of interimLines(result, label)) {
      if (!written.has(line)) note(line);
      written.add(line);
    }
  };
  return ({ stage, done, total, activity, result, points = [] }, elapsed) => {
    if (result && elapsed >= FIRST_FIGURES) write(result);
    for (const point of points) {
      // Only a point that keeps the user waiting gets a line, or a large sweep would flood the log.
      const since = firstSeen.get(point) ?? elapsed;
      firstSeen.set(point, since);
      if (elapsed - since >= FIRST_FIGURES) write(point, settingLabel(point, keys));
    }
    if (elapsed >= due) {
      const count = stage === "points" ? `${done} of ${total} ${noun}` : `${stage}, ${done} of ${total}`;
      const state = activity ? runsSoFar(activity, done) : stage === "solving" ? stage : count;
      note(`progress: ${state}, after ${Math.floor(elapsed / 1000)} s`);
      due = elapsed + Math.min(elapsed, BETWEEN_LINES.most);
    }
    return "";
  };
}

function runsSoFar(activity: string, done: number): string {
  return done === 0 ? activity : `${activity}, ${counted(done, "run")} so far`;
}
