/** The coordinator: a job runner whose jobs are carried out by the workers that listen at a Redis server. */
import { setMaxListeners } from "node:events";
import type { Job, JobOutcome, JobRunner } from "../../jobs.js";
import type { Work } from "../choose.js";
import { inlineRunner } from "../inline.js";
import { type ConnectionOptions, RedisConnection, withTimeout } from "./connection.js";
import { StudyQueue } from "./queue.js";
import { openStudies } from "./registry.js";
import { COORDINATOR_NAME, RemoteWorkers } from "./workers.js";

const RECONCILE_SECONDS = 1;
const CLEARING_SECONDS = 10;
/** Jobs in Redis at once: enough that no thread waits for the coordinator. The rest wait here, to save memory. */
const POSTED = { least: 32, perThread: 4 };

/** Hands `work` a runner, and leaves no key and no connection however it ends. */
export async function withRedis<T>(url: string, options: ConnectionOptions, work: Work<T>): Promise<T> {
  const { signal } = options;
  const connection = await RedisConnection.open(url, COORDINATOR_NAME, options).catch((error) => {
    if (!signal?.aborted) throw error;
  });
  // Interrupted while connecting: the study sees the aborted signal, runs no job, and reports the interruption.
  if (!connection) return work(inlineRunner(), signal);
  const either = new AbortController();
  const abort = (): void => either.abort(signal?.reason);
  setMaxListeners(0, either.signal);
  if (signal?.aborted) abort();
  for (const source of [signal, connection.lost]) source?.addEventListener("abort", abort);
  const runner = new RedisRunner(connection);
  try {
    await runner.start(either.signal);
    return await work(runner, either.signal);
  } catch (error) {
    throw connection.lost.aborted ? connection.lost.reason : error;
  } finally {
    signal?.removeEventListener("abort", abort);
    await runner.close();
  }
}

interface Task {
  readonly job: Job;
  readonly resolve: (outcome: JobOutcome) => void;
  readonly reject: (error: unknown) => void;
}

class RedisRunner implements JobRunner {
  private readonly connection: RedisConnection;
  private readonly workers: RemoteWorkers;
  private queue: StudyQueue;
  private readonly waiting = new Map<string, Task>();
  private readonly posted = new Map<string, Task>();
  private count = 0;
  private closed = false;

  constructor(connection: RedisConnection) {
    this.connection = connection;
    this.workers = new RemoteWorkers(connection);
    this.queue = this.newQueue();
  }

  get concurrency(): number {
    return Math.max(1, this.workers.threads);
  }

  /** Resolves once the workers have been counted. */
  async start(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    await new Promise<void>((resolve) => {
      signal.addEventListener("abort", () => resolve());
      this.connection.repeat(RECONCILE_SECONDS, () => this.reconcile().finally(resolve));
    });
  }

  async run<J extends Job>(job: J, signal?: AbortSignal): Promise<JobOutcome<J>> {
    signal?.throwIfAborted();
    const id = `job-${this.count++}`;
    const outcome = new Promise<JobOutcome>((resolve, reject) => this.waiting.set(id, { job, resolve, reject }));
    const abort = (): void => this.cancel(id, signal?.reason);
    if (signal) setMaxListeners(0, signal);
    signal?.addEventListener("abort", abort);
    this.post();
    try {
      return (await outcome) as JobOutcome<J>;
    } finally {
      signal?.removeEventListener("abort", abort);
      this.post();
    }
  }

  async close(): Promise<void> {
    const { connection, queue } = this;
    this.closed = true;
    queue.stop();
    for (const id of [...this.waiting.keys(), ...this.posted.keys()]) this.cancel(id, new Error("the run has ended"));
    const clearing = connection.isUp ? queue.purge().then(() => true) : Promise.resolve(false);
    const cleared = await withTimeout(CLEARING_SECONDS, clearing).catch(() => false);
    if (!cleared)
      connection.notice(`This study's keys are still at ${connection.label}. The next slotq to connect removes them.`);
    connection.close();
  }

  private post(): void {
    const capacity = POSTED.least + POSTED.perThread * this.workers.threads;
    for (const [id, task] of this.waiting) {
      if (this.posted.size >= capacity) return;
      this.waiting.delete(id);
      this.posted.set(id, task);
      this.queue.post(id, task.job);
    }
  }

  private cancel(id: string, reason: unknown): void {
    (this.waiting.get(id) ?? this.posted.get(id))?.reject(reason);
    this.waiting.delete(id);
    if (this.posted.delete(id)) this.queue.remove(id);
  }

  /** An id always stands for the same job, whose output is the same wherever it runs: the first answer counts. */
  private newQueue(): StudyQueue {
    return new StudyQueue(this.connection, (id, outcome) => {
      const task = this.posted.get(id);
      this.posted.delete(id);
      if (outcome instanceof Error) task?.reject(outcome);
      else task?.resolve(outcome);
    });
  }

  private async reconcile(): Promise<void> {
    if (this.closed) return;
    const [intact] = await Promise.all([this.queue.reconcile(), this.workers.count()]);
    if (this.closed) return;
    if (intact) this.workers.report();
    else await this.startAfresh();
    this.post();
    await openStudies(this.connection.client);
  }

  /** Sends the unfinished jobs again as a new study, since workers may be removing the keys of the old one. */
  private async startAfresh(): Promise<void> {
    const { connection, queue: old } = this;
    connection.notice(
      `Redis at ${connection.label} has lost jobs. They are sent again; nothing that was finished is lost.`,
    );
    old.stop();
    this.queue = this.newQueue();
    for (const [id, { job }] of this.posted) this.queue.post(id, job);
    await old.purge();
  }
}
