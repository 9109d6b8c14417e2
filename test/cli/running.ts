/** The built command in the background, for tests that act while it runs. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach } from "vitest";
import { withoutProgress } from "../../scripts/docs/output.js";
import { COMMAND_FLAGS } from "../v8-flags.js";
import { CLI } from "./command.js";

const running = new Set<Running>();

afterEach(async () => {
  await Promise.all([...running].map((command) => command.stop("SIGKILL")));
});

export class Running {
  stdout = "";
  stderr = "";
  /** The exit code; null after a signal that it did not handle. */
  readonly status: Promise<number | null>;
  private readonly child: ChildProcess;

  constructor(words: readonly string[], env: NodeJS.ProcessEnv = {}) {
    this.child = spawn(process.execPath, [...COMMAND_FLAGS, CLI, ...words], {
      env: { ...process.env, SLOTQ_REDIS: undefined, ...env },
    });
    for (const stream of ["stdout", "stderr"] as const) {
      this.child[stream]?.setEncoding("utf8").on("data", (text) => {
        this[stream] += text;
      });
    }
    running.add(this);
    this.status = once(this.child, "close").then(([status]) => {
      running.delete(this);
      return status;
    });
  }

  async ended(): Promise<{ status: number | null; stdout: string; stderr: string }> {
    return { status: await this.status, stdout: this.stdout, stderr: withoutProgress(this.stderr) };
  }

  async says(text: string): Promise<this> {
    await until(() => this.stderr.includes(text) || !running.has(this));
    if (!this.stderr.includes(text)) throw new Error(`It ended without saying "${text}":\n${this.stderr}`);
    return this;
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  stop(signal: NodeJS.Signals): Promise<number | null> {
    this.signal(signal);
    return this.status;
  }
}

export async function until(condition: () => unknown): Promise<void> {
  const deadline = Date.now() + 100_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`This never came true: ${condition}`);
    await sleep(10);
  }
}
