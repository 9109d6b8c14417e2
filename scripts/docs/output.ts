/** Blocks that show what the command before them prints: all of it, or an excerpt. */
import type { Block } from "./markdown.js";

export function isOutput({ directive }: Block): boolean {
  return directive === "output" || directive === "excerpt";
}

/** Drops the lines that a run writes to standard error only if it is slow, as any may be on a busy machine. */
export function withoutProgress(stderr: string): string {
  return stderr.replace(/^(progress|exact|simulated)( \(.*\))?: .*\n/gm, "");
}

/** The first line of the block that is not true of `printed`. Of an excerpt, spacing and lines of "..." do not count. */
export function untrueLine({ directive, text }: Block, printed: string): string | undefined {
  if (directive === "output") {
    const [shown, real] = [text, printed].map((each) => each.split("\n"));
    return text === printed ? undefined : (shown.find((line, index) => line !== real[index]) ?? "");
  }
  const linesOf = (each: string): string[] => each.split("\n").map((line) => line.trim().replace(/ +/g, " "));
  const real = new Set(linesOf(printed));
  return linesOf(text).find((line) => line !== "..." && !real.has(line));
}
