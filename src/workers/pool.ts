import type { Job, JobOutcome, JobRunner } from "../jobs.js";
import { ScenarioError } from "../scenario/error.js";
import { allowListeners, defaultWorkers } from "./platform.js";
import { cheapAnswers, QuickSolver } from "./quick-solve.js";
import { shapeOf } from "./shape.js";
import { Thread } from "./thread.js";

const MOST_WORKERS = 1024;
/** Milliseconds after which a solve counts as slow. */
const SLOW_SOLVE = 500;

interface Task {
  readonly job: Job;
  readonly shape: string | undefined;
  readonly resolve: (outcome: JobOutcome) => void;
  readonly reject: (error: unknown) => void;
  cancelled?: true;
}

/** Runs jobs on up to `workers` threads, by default one a core. A thread starts only when a job would wait for it. */
function poolRunner(workers: number = defaultWorkers()): JobRunner {
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
    throw new ScenarioError([
      {
        key: "workers",
        cause: `must be a whole number from 1 to ${MOST_WORKERS}; got ${workers}`,
        remedy: "Leave it out to use every core.",
      },
    ]);
  }
  return new Pool(workers);
}

/**
 * Keeps each thread on one shape of model (see `shapeOf`) for as long as jobs of that shape are waiting.
 * While slow solves occupy every thread, one more thread simulates, so that neither side waits for the other.
 */
class Pool implements JobRunner {
  readonly concurrency: number;
  readonly cheapAnswers = cheapAnswers;
  private readonly threads: readonly Thread[];
  private readonly reserve = new Thread();
  private readonly quick = new QuickSolver();
  /** The threads that are busy with a slow solve. */
  private readonly slow = new Set<Thread>();
  private readonly waiting = new Set<Task>();
  private readonly running = new Map<Thread, Task>();

  constructor(workers: number) {
    this.concurrency = workers;
    this.threads = Array.from({ length: workers }, () => new Thread());
  }

  async run<J extends Job>(job: J, signal?: AbortSignal): Promise<JobOutcome<J>> {
    signal?.throwIfAborted();
    let abort = (): void => {};
    const outcome = new Promise<JobOutcome>((resolve, reject) => {
      const task = { job, shape: shapeOf(job), resolve, reject };
      abort = () => this.cancel(task, signal?.reason);
      this.waiting.add(task);
    });
    allowListeners(signal);
    signal?.addEventListener("abort", abort);
    this.assign();
    try {
      return (await outcome) as JobOutcome<J>;
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  async close(): Promise<void> {
    for (const task of [...this.waiting, ...this.running.values()]) this.cancel(task, new Error("the pool was closed"));
    await Promise.all([...this.threads, this.reserve].map((thread) => thread.stop()));
  }

  private cancel(task: Task, reason: unknown): void {
    task.reject(reason);
    task.cancelled = true;
    this.waiting.delete(task);
    for (const [thread, current] of this.running) if (current === task) thread.stop();
  }

  private assign(): void {
    const free = (): Thread[] => this.threads.filter((thread) => !this.running.has(thread));
    for (const thread of free()) {
      const sameShape = thread.started && [...this.waiting].find(({ shape }) => !shape || shape === thread.shape);
      if (sameShape) this.start(thread, sameShape);
    }
    for (const thread of free()) {
      const [oldest] = this.waiting;
      if (oldest) this.start(thread, oldest);
    }
    if (this.slow.size < this.threads.length || this.running.has(this.reserve)) return;
    const simulation = [...this.waiting].find(({ job }) => job.type !== "solve");
    if (simulation) this.start(this.reserve, simulation);
  }

  private async start(thread: Thread, task: Task): Promise<void> {
    this.waiting.delete(task);
    this.running.set(thread, task);
    await this.carryOut(thread, task).catch(task.reject);
    this.running.delete(thread);
    this.assign();
  }

  private async carryOut(thread: Thread, task: Task): Promise<void> {
    const { job, shape, resolve } = task;
    if (job.type !== "solve") return resolve(await thread.run(job, shape));
    const outcome = await this.quick.attempt(job);
    if (outcome) return resolve(outcome);
    if (task.cancelled) return;
    const timer = setTimeout(() => {
      this.slow.add(thread);
      this.assign();
    }, SLOW_SOLVE);
    try {
      resolve(await thread.run(job, shape));
    } finally {
      clearTimeout(timer);
      this.slow.delete(thread);
    }
  }
}

/** Hands `work` a pool, and leaves no thread running however it ends. */
export async function withPool<T>(workers: number | undefined, work: (runner: JobRunner) => Promise<T>): Promise<T> {
  const runner = poolRunner(workers);
  try {
    return await work(runner);
  } finally {
    await runner.close();
  }
}
