/** A study as Redis knows it: a lease, a BullMQ queue, and its traces. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue, QueueEvents } from "bullmq";
import type { Job, JobOutcome } from "../../jobs.js";
import { connectionNames } from "./crew.js";
import type { Link } from "./link.js";
import { announce, keyOf, PREFIX, purge, renew, withdraw } from "./registry.js";
import { Deposit } from "./store.js";
import { arraysOf, type Order, orderFor, unpack } from "./wire.js";

/** For a job that throws. A worker's death does not count. */
const ATTEMPTS = 3;
/** How often, and how many milliseconds apart, to look whether the workers have left a study that has ended. */
const FAREWELL = { looks: 40, pause: 50 };

export type Settle = (id: string, outcome: JobOutcome | Error) => void;

export class Posting {
  private readonly study = randomUUID();
  private readonly link: Link;
  private readonly settle: Settle;
  private readonly queue: Queue<Order, string>;
  private readonly events: QueueEvents;
  private readonly deposit: Deposit;
  private readonly ending = new AbortController();
  /** The jobs that are wanted, and whether Redis has confirmed that it has them. */
  private readonly posted = new Map<string, boolean>();
  private lastHeard = "0-0";

  constructor(link: Link, settle: Settle) {
    this.link = link;
    this.settle = settle;
    this.deposit = new Deposit(link.client, this.study);
    announce(link.client, this.study).catch((error) => link.giveUp(error));
    const options = { connection: link.client, prefix: PREFIX, skipVersionCheck: true };
    this.queue = new Queue(this.study, { ...options, skipMetasUpdate: true });
    this.events = new QueueEvents(this.study, { ...options, lastEventId: this.lastHeard, blockingTimeout: 2000 });
    // The link reports what goes wrong with connections, and `review` makes up for events that were missed.
    this.queue.on("error", () => {});
    this.events.on("error", () => {});
    this.events.on("completed", ({ jobId, returnvalue }, event) => {
      this.lastHeard = event;
      this.finish(jobId, outcomeIn(returnvalue));
    });
  }

  async post(id: string, job: Job): Promise<void> {
    const { signal } = this.ending;
    this.posted.set(id, false);
    try {
      for (const array of arraysOf(job.model)) await this.deposit.store(array, signal);
      if (signal.aborted || !this.posted.has(id)) return;
      await this.queue.add(job.type, orderFor(job), { jobId: id, attempts: ATTEMPTS, stackTraceLimit: 0 });
      if (this.posted.has(id)) this.posted.set(id, true);
    } catch (error) {
      if (!signal.aborted) this.link.giveUp(error);
    }
  }

  /** A job that a worker has begun cannot be removed; `review` does that when it has ended. */
  remove(id: string): void {
    this.posted.delete(id);
    if (!this.ending.signal.aborted) this.queue.remove(id).catch(() => {});
  }

  /** Renews the lease and collects the jobs that have ended unheard. False if Redis has lost a part of the study. */
  async review(): Promise<boolean> {
    const { client } = this.link;
    const [completed, failed] = await Promise.all([this.queue.getCompleted(), this.queue.getFailed()]);
    // A job that was removed in between is listed as undefined.
    for (const job of completed) if (job?.returnvalue) this.finish(job.id as string, outcomeIn(job.returnvalue));
    // Before the failures are believed: a lost trace may have caused them.
    if (!(await this.isIntact())) return false;
    for (const job of failed) if (job) this.finish(job.id as string, new Error(`on a worker: ${job.failedReason}`));
    // Events carry the outputs, which would otherwise pile up.
    await client.xtrim(keyOf(this.study, "events"), "MINID", this.lastHeard);
    return true;
  }

  /** Stops listening. Unless `purge` follows, the keys stay until the lease has run out. */
  stop(): void {
    this.ending.abort();
    for (const part of [this.events, this.queue]) part.close().catch(() => {});
  }

  /** Waits for the workers to leave first, since one that checks for stalled jobs writes keys. */
  async purge(): Promise<void> {
    const { link, study } = this;
    await withdraw(link.client, study);
    for (let look = 0; look < FAREWELL.looks; look++) {
      if (!(await connectionNames(link))?.includes(this.queue.getBackend().clientName())) break;
      await sleep(FAREWELL.pause);
    }
    await purge(link.client, study);
  }

  private finish(id: string, outcome: JobOutcome | Error): void {
    this.remove(id);
    this.settle(id, outcome);
  }

  private async isIntact(): Promise<boolean> {
    const { client } = this.link;
    const jobs = [...this.posted].filter(([, confirmed]) => confirmed).map(([id]) => keyOf(this.study, id));
    const [found, ...others] = await Promise.all([
      jobs.length > 0 ? client.exists(jobs) : 0,
      renew(client, this.study),
      this.deposit.isIntact(),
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
