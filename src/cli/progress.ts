import type { Progress } from "../result.js";
import { CLEAR_LINE, isTerminal } from "./terminal.js";

/** Milliseconds: a short run shows no bar at all. */
const FIRST_DRAWING = 500;
const BETWEEN_DRAWINGS = 100;
const BAR_WIDTH = 24;

export interface ProgressBar {
  update(progress: Progress): void;
  close(): void;
}

/** One line on standard error that is wiped at the end, and only on a terminal. `points` is its word for the points. */
export function progressBar(points = "points"): ProgressBar | undefined {
  const { stderr } = process;
  if (!isTerminal(stderr)) return undefined;
  const start = performance.now();
  let latest: Progress | undefined;
  let shown = "";
  const timer = setInterval(() => {
    const elapsed = performance.now() - start;
    if (!latest || elapsed < FIRST_DRAWING) return;
    const { stage, done, total } = latest;
    const bar = "█".repeat(Math.floor(BAR_WIDTH * Math.min(1, done / total))).padEnd(BAR_WIDTH, "░");
    const line = `${stage === "points" ? points : stage} ${bar} ${done}/${total}  ${Math.floor(elapsed / 1000)} s`;
    if (line !== shown) stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    shown = line;
  }, BETWEEN_DRAWINGS).unref();
  return {
    update(progress) {
      latest = progress;
    },
    close() {
      clearInterval(timer);
      if (shown !== "") stderr.write(CLEAR_LINE);
    },
  };
}
