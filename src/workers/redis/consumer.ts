/** A worker's consumer of one study's queue. BullMQ handles locks, retries and the recovery of stalled jobs. */
import { type Job as QueuedJob, UnrecoverableError, WaitingError, Worker } from "bullmq";
import type { JobRunner } from "../../jobs.js";
import { describeError } from "./address.js";
import type { RedisConnection } from "./connection.js";
import { JobValidator } from "./job-validation.js";
import { PREFIX } from "./registry.js";
import { arrayFetcher } from "./traces.js";
import { pack } from "./wire.js";

/** How often a job is requeued after its worker died. BullMQ's default of 1 is too few on pre-emptible machines. */
const MOST_STALLS = 10;

export class StudyConsumer {
  private readonly connection: RedisConnection;
  private readonly pool: JobRunner;
  private readonly validator: JobValidator;
  private readonly worker: Worker<unknown, string>;
  private state: "working" | "handing back" | "ended" = "working";

  constructor(connection: RedisConnection, study: string, pool: JobRunner, lockSeconds: number) {
    this.connection = connection;
    this.pool = pool;
    this.validator = new JobValidator(arrayFetcher(connection.client, study));
    // Jobs run in the pool's threads, so this one is always free to renew their locks.
    this.worker = new Worker(study, (job, token, signal) => this.process(job, token, signal), {
      connection: connection.client,
      prefix: PREFIX,
      skipVersionCheck: true,
      concurrency: pool.concurrency,
      lockDuration: 1000 * lockSeconds,
      stalledInterval: Math.ceil((1000 * lockSeconds) / 3),
      maxStalledCount: MOST_STALLS,
      drainDelay: 2,
      runRetryDelay: 1000,
    });
    // Such a job goes to another worker, and its output would no longer be accepted from this one.
    this.worker.on("lockRenewalFailed", (ids) => {
      for (const id of ids) this.worker.cancelJob(id, "its lock was lost");
    });
    this.worker.on("failed", (_job, error) => this.reportError(error));
    this.worker.on("error", (error) => this.reportError(error));
  }

  /** The study is over: what is under way is dropped. */
  async end(): Promise<void> {
    this.state = "ended";
    this.worker.cancelAllJobs();
    await this.worker.close(true);
  }

  /** The worker is leaving: what is under way goes back to the queue at once. */
  async handBack(): Promise<void> {
    this.state = "handing back";
    this.worker.cancelAllJobs();
    await this.worker.close();
  }

  private async process(queued: QueuedJob<unknown, string>, token?: string, signal?: AbortSignal): Promise<string> {
    try {
      const job = await this.validator.validate(queued.data).catch((error: Error) => {
        throw new UnrecoverableError(`a job was refused: ${error.message}`);
      });
      if (this.state !== "working") throw new WaitingError();
      return pack(await this.pool.run(job, signal));
    } catch (error) {
      if (this.state === "working") throw error;
      if (this.state === "handing back") await queued.moveToWait(token);
      // Tells BullMQ that the job has neither ended nor failed.
      throw new WaitingError();
    }
  }

  /** Network errors are left out, since `RedisConnection` reports them. */
  private reportError(error: Error): void {
    const { connection } = this;
    connection.giveUpIfRefused(error);
    if (this.state === "working" && connection.isUp && !connection.lost.aborted && !("syscall" in error))
      connection.notice(describeError(error, connection.address));
  }
}
