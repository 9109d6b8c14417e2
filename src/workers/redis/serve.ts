/** `slotq worker`: takes part in every study at a Redis server, with one pool of threads. */
import type { JobRunner } from "../../jobs.js";
import { quote } from "../../scenario/error.js";
import { VERSION } from "../../version.js";
import { withPool } from "../pool.js";
import { RedisConnection, withTimeout } from "./connection.js";
import { StudyConsumer } from "./consumer.js";
import { openStudies, purgeIfEnded } from "./registry.js";
import { acceptsNames, workerName } from "./workers.js";

const POLL_SECONDS = 0.2;
const LEAVING_SECONDS = 5;

interface ServeOptions {
  /** Threads; by default one a core. */
  readonly workers?: number;
  /** Seconds without a sign of life after which this worker's jobs go to others. */
  readonly lock: number;
  /** Seconds without a study after which to stop. */
  readonly idle?: number;
  readonly signal: AbortSignal;
  readonly onNotice: (message: string) => void;
}

/** Resolves when the signal aborts or the worker has been idle for long enough. Rejects if Redis is lost. */
export function serve(url: string, options: ServeOptions): Promise<void> {
  return withPool(options.workers, async (pool) => {
    const connection = await RedisConnection.open(url, workerName(pool.concurrency), options).catch((error) => {
      if (!options.signal.aborted) throw error;
    });
    if (!connection) return;
    if (!(await acceptsNames(connection))) {
      connection.notice(
        `Redis at ${connection.label} refuses CLIENT SETNAME, so no coordinator can count this worker.`,
      );
    }
    const threads = pool.concurrency === 1 ? "1 thread" : `${pool.concurrency} threads`;
    connection.notice(`slotq ${VERSION} is listening at ${connection.label} with ${threads}.`);
    await new Service(connection, pool, options).run();
  });
}

class Service {
  private readonly connection: RedisConnection;
  private readonly pool: JobRunner;
  private readonly options: ServeOptions;
  /** The studies that have been seen. One that is refused has no consumer. */
  private readonly studies = new Map<string, StudyConsumer | undefined>();
  private readonly leaving = new AbortController();
  private lastBusy = performance.now();

  constructor(connection: RedisConnection, pool: JobRunner, options: ServeOptions) {
    this.connection = connection;
    this.pool = pool;
    this.options = options;
  }

  async run(): Promise<void> {
    const { connection, leaving } = this;
    connection.repeat(POLL_SECONDS, () => this.poll());
    await anyOf([this.options.signal, connection.lost, leaving.signal]);
    leaving.abort();
    const left = [...this.studies.values()].map((consumer) =>
      connection.isUp ? consumer?.handBack() : consumer?.end(),
    );
    await withTimeout(LEAVING_SECONDS, Promise.allSettled(left));
    connection.close();
    connection.lost.throwIfAborted();
  }

  private async poll(): Promise<void> {
    const { connection, studies } = this;
    const open = await openStudies(connection.client);
    if (this.leaving.signal.aborted) return;
    for (const [study, version] of open) if (!studies.has(study)) studies.set(study, this.join(study, version));
    for (const [study, consumer] of studies) {
      if (open.has(study)) continue;
      studies.delete(study);
      if (!consumer) continue;
      await consumer.end();
      await purgeIfEnded(connection.client, study);
      connection.notice(`Study ${shortened(study)} has ended.`);
    }
    this.stopIfIdle();
  }

  private join(study: string, version: string): StudyConsumer | undefined {
    const { connection, pool, options } = this;
    if (version !== VERSION) {
      connection.notice(
        `Study ${shortened(study)} is refused: it needs slotq ${quote(version)}, and this is ${VERSION}.`,
      );
      return undefined;
    }
    connection.notice(`Working on study ${shortened(study)}.`);
    return new StudyConsumer(connection, study, pool, options.lock);
  }

  private stopIfIdle(): void {
    const { idle = Infinity } = this.options;
    if ([...this.studies.values()].some(Boolean)) this.lastBusy = performance.now();
    if (performance.now() - this.lastBusy <= 1000 * idle) return;
    this.connection.notice(`No study for ${idle} s: stopping.`);
    this.leaving.abort();
  }
}

function anyOf(signals: readonly AbortSignal[]): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of signals) {
      if (signal.aborted) resolve(undefined);
      signal.addEventListener("abort", resolve);
    }
  });
}

function shortened(study: string): string {
  return study.slice(0, 8);
}
