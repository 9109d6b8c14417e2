/** Results go to standard output, everything else to standard error. */
import { printable, styled } from "../report/text.js";

/** Wipes the line of the cursor, and all below it. */
export const CLEAR_BELOW = "\r\u001b[J";

/** A pipe that its reader has closed, as `head` does, is not an error. Any other loss of standard output is. */
export function guardStreams(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    complain("error", `standard output cannot be written: ${error.message}`);
    process.exit(2);
  });
}

/** See no-color.org. */
export function hasColour(stream: NodeJS.WriteStream = process.stdout): boolean {
  return isTerminal(stream) && !process.env.NO_COLOR;
}

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

export function print(text: string): void {
  process.stdout.write(text);
}

/** Waits for a slow reader, so that long output does not pile up in memory. */
export async function printAll(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    const failure = await new Promise((written) => process.stdout.write(piece, written));
    if (failure) return;
  }
}

export function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function complain(label: string, message: string): void {
  const heading = styled(`${label}:`, label === "warning" ? "yellow" : "red", hasColour(process.stderr));
  note(message, `${heading} `);
}

/** On a terminal it takes the place of the progress bar, which is then drawn anew. */
export function note(message: string, heading = ""): void {
  const lines = withoutPasswords(message).split("\n").map(printable);
  process.stderr.write(`${isTerminal(process.stderr) ? CLEAR_BELOW : ""}${heading}${lines.join("\n")}\n`);
}

/** Hides the password of a Redis URL. An error message would repeat a URL that is misplaced on the command line. */
export function withoutPasswords(message: string): string {
  return message.replace(/\b(rediss?:\/\/)(?![[\s]).*@/gi, "$1***@");
}
