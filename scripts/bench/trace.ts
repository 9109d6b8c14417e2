import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import seedrandom from "seedrandom";
import { type Measurement, timeCommand } from "./measure.js";

const ROWS_A_WRITE = 1e5;

type Line = (second: Date, microseconds: string, prompt: number, answer: number) => string;

const isoTime = (second: Date, microseconds: string): string => `${second.toISOString().slice(0, 19)}.${microseconds}`;

const FORMATS = {
  CSV: {
    header: "time,prompt,answer\n",
    columns: {},
    line: (second, microseconds, prompt, answer) => `${isoTime(second, microseconds)},${prompt},${answer}`,
  },
  "JSON Lines": {
    header: "",
    columns: { prompt: "tokens.prompt", answer: "tokens.answer" },
    line: (second, microseconds, prompt, answer) =>
      JSON.stringify({
        time: isoTime(second, microseconds),
        level: "info",
        path: "/v1/chat",
        tokens: { prompt, answer },
      }),
  },
  "an access log": {
    header: "",
    columns: { prompt: "bytes", answer: "column1" },
    line: (second, _, prompt, answer) => {
      const [, day, month, year, clock] = second.toUTCString().split(" ");
      const agent = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0";
      return `192.0.2.1 - - [${day}/${month}/${year}:${clock} +0000] "GET /v1/chat HTTP/1.1" 200 ${prompt} "-" "${agent}" ${answer}`;
    },
  },
} satisfies Record<string, { header: string; columns: object; line: Line }>;

/** Replays a made-up log, with timestamps and two columns, on four servers at a load of 0.9. */
export function timeReplay(rows: number, format: keyof typeof FORMATS = "CSV"): Measurement {
  const { header, columns, line } = FORMATS[format];
  const folder = mkdtempSync(join(tmpdir(), "slotq-bench-"));
  try {
    const arrivals = { process: "trace", file: join(folder, "requests"), time: "time", columns };
    const server = { count: 4, time: "0.02 + 0.0001 * prompt + 0.03 * answer" };
    appendFileSync(arrivals.file, header);
    writeLog(arrivals.file, rows, line);
    return timeCommand(["simulate", "-"], JSON.stringify({ model: "event", arrivals, server }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function writeLog(path: string, rows: number, line: Line): void {
  const random = seedrandom.tychei("trace");
  const upTo = (most: number): number => Math.floor(most * random());
  let microseconds = Date.UTC(2024, 0, 1) * 1000;
  const row = (): string => {
    microseconds += Math.round(-3.1e5 * Math.log1p(-random()));
    return `${line(new Date(microseconds / 1000), String(microseconds % 1e6).padStart(6, "0"), upTo(4000), upTo(60))}\n`;
  };
  for (let written = 0; written < rows; written += ROWS_A_WRITE) {
    appendFileSync(path, Array.from({ length: Math.min(ROWS_A_WRITE, rows - written) }, row).join(""));
  }
}
