/** The coordinator's side of one study in Redis: a lease, a BullMQ queue of jobs, and the study's traces. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue, QueueEvents } from "bullmq";
import type { Job, JobOutcome } from "../../jobs.js";
import type { RedisConnection } from "./connection.js";
import { announce, PREFIX, purge, renew, studyKey, withdraw } from "./registry.js";
import { TraceUploader } from "./traces.js";
import { arraysOf, type JobMessage, messageFor, unpack } from "./wire.js";
import { connectionNames } from "./workers.js";

/** How often a job that throws is tried. An attempt whose worker dies is not counted. */
const ATTEMPTS = 3;
/** How often, and how many milliseconds apart, to look whether the workers have left a study that has ended. */
const WAIT_FOR_WORKERS = { looks: 40, pause: 50 };

type OutcomeHandler = (id: string, outcome: JobOutcome | Error) => void;

export class StudyQueue {
  private readonly study = randomUUID();
  private readonly connection: RedisConnection;
  private readonly onOutcome: OutcomeHandler;
  private readonly queue: Queue<JobMessage, string>;
  private readonly events: QueueEvents;
  private readonly traces: TraceUploader;
  private readonly ending = new AbortController();
  /** The jobs that are wanted, and whether Redis has confirmed that it has them. */
  private readonly posted = new Map<string, boolean>();
  private lastEventId = "0-0";

  constructor(connection: RedisConnection, onOutcome: OutcomeHandler) {
    this.connection = connection;
    this.onOutcome = onOutcome;
    this.traces = new TraceUploader(connection.client, this.study);
    announce(connection.client, this.study).catch((error) => connection.giveUp(error));
    const options = { connection: connection.client, prefix: PREFIX, skipVersionCheck: true };
    this.queue = new Queue(this.study, { ...options, skipMetasUpdate: true });
    const { lastEventId } = this;
    this.events = new QueueEvents(this.study, { ...options, lastEventId, blockingTimeout: 2000, autorun: false });
    // BullMQ would give this connection a name that nothing needs, and read no events if the server refused that.
    this.events.getBackend().setName = async () => {};
    // `RedisConnection` reports connection errors, and `reconcile` makes up for events that were missed.
    this.queue.on("error", (error) => connection.giveUpIfRefused(error));
    this.events.on("error", (error) => connection.giveUpIfRefused(error));
    this.events.on("completed", ({ jobId, returnvalue }, event) => {
      this.lastEventId = event;
      this.finish(jobId, outcomeIn(returnvalue));
    });
    this.events.run().catch((error) => connection.giveUpIfRefused(error));
  }

  async post(id: string, job: Job): Promise<void> {
    const { signal } = this.ending;
    this.posted.set(id, false);
    try {
      for (const array of arraysOf(job.model)) await this.traces.store(array, signal);
      if (signal.aborted || !this.posted.has(id)) return;
      await this.queue.add(job.type, messageFor(job), { jobId: id, attempts: ATTEMPTS, stackTraceLimit: 0 });
      if (this.posted.has(id)) this.posted.set(id, true);
    } catch (error) {
      if (!signal.aborted) this.connection.giveUp(error);
    }
  }

  /** A job that a worker has begun cannot be removed; `reconcile` does that when it has ended. */
  remove(id: string): void {
    this.posted.delete(id);
    if (!this.ending.signal.aborted) this.queue.remove(id).catch((error) => this.connection.giveUpIfRefused(error));
  }

  /** Renews the lease and collects the jobs whose events were missed. False if Redis has lost a part of the study. */
  async reconcile(): Promise<boolean> {
    const { client } = this.connection;
    const [completed, failed] = await Promise.all([this.queue.getCompleted(), this.queue.getFailed()]);
    // A job that was removed in between is listed as undefined.
    for (const job of completed) if (job?.returnvalue) this.finish(job.id as string, outcomeIn(job.returnvalue));
    // This comes before the failures are reported, since a lost trace may have caused them.
    if (!(await this.isIntact())) return false;
    for (const job of failed) if (job) this.finish(job.id as string, new Error(`on a worker: ${job.failedReason}`));
    // Events carry the outputs, which would otherwise pile up.
    await client.xtrim(studyKey(this.study, "events"), "MINID", this.lastEventId);
    return true;
  }

  /** Stops listening. Unless `purge` follows, the keys stay until the lease has run out. */
  stop(): void {
    this.ending.abort();
    for (const part of [this.events, this.queue]) part.close().catch(() => {});
  }

  /** Waits for the workers to leave first, since one that checks for stalled jobs writes keys. */
  async purge(): Promise<void> {
    const { connection, study } = this;
    await withdraw(connection.client, study);
    for (let look = 0; look < WAIT_FOR_WORKERS.looks; look++) {
      if (!(await connectionNames(connection))?.includes(this.queue.getBackend().clientName())) break;
      await sleep(WAIT_FOR_WORKERS.pause);
    }
    await purge(connection.client, study);
  }

  private finish(id: string, outcome: JobOutcome | Error): void {
    this.remove(id);
    this.onOutcome(id, outcome);
  }

  private async isIntact(): Promise<boolean> {
    const { client } = this.connection;
    const jobs = [...this.posted].filter(([, confirmed]) => confirmed).map(([id]) => studyKey(this.study, id));
    const [found, ...others] = await Promise.all([
      jobs.length > 0 ? client.exists(jobs) : 0,
      renew(client, this.study),
      this.traces.isIntact(),
    ]);
    return found === jobs.length && !others.includes(false);
  }
}

function outcomeIn(returned: string): JobOutcome | Error {
  try {
    return unpack(returned) as JobOutcome;
  } catch {
    return new Error("a worker's answer cannot be read. Use the same version of Node everywhere");
  }
}
