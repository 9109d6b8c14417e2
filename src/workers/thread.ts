import type { Job, JobOutcome } from "../jobs.js";
import type { JobWorker } from "./job-worker.js";
import { startWorker } from "./platform.js";

/** A thread is replaced only after this many milliseconds of work. A new one needs a tenth of that to warm up. */
const WORTH_RENEWING = 1000;

/**
 * One worker thread, started by its first job. V8 slows a kernel by up to three times once a call site has seen
 * the classes of many models, so a thread that has run models of another shape is replaced, once it has worked
 * long enough for the cost of that to be small.
 */
export class Thread {
  /** The shape of the latest job that had one. */
  shape: string | undefined;
  private worker: JobWorker | undefined;
  private mixed = false;
  private worked = 0;
  private stopping: Promise<unknown> = Promise.resolve();

  get started(): boolean {
    return this.worker !== undefined;
  }

  async run(job: Job, shape: string | undefined): Promise<JobOutcome> {
    if (shape !== undefined) this.adopt(shape);
    this.worker ??= startWorker();
    const start = performance.now();
    try {
      const outcome = await this.worker.run(job);
      this.worked += performance.now() - start;
      return outcome;
    } catch (error) {
      this.stop();
      if ((error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY") return outOfMemory(job);
      throw error;
    }
  }

  /** Ends the thread, in the middle of a job if need be. The next job starts a new one. */
  stop(): Promise<unknown> {
    this.stopping = Promise.all([this.stopping, this.worker?.destroy()]);
    this.worker = undefined;
    this.shape = undefined;
    this.mixed = false;
    this.worked = 0;
    return this.stopping;
  }

  private adopt(shape: string): void {
    this.mixed ||= this.shape !== undefined && this.shape !== shape;
    if (this.mixed && this.worked >= WORTH_RENEWING) this.stop();
    this.shape = shape;
  }
}

/** If a solver runs out of memory, the study goes on without exact values. If the simulation does, the study fails. */
function outOfMemory({ type }: Job): JobOutcome {
  if (type === "solve") return { status: "overflow", message: "the exact methods need more memory than Node allows" };
  const remedy = "Make the system smaller, or raise the limit with NODE_OPTIONS=--max-old-space-size=8192.";
  return { status: "bad-input", problems: [{ cause: "the simulation needs more memory than Node allows", remedy }] };
}
