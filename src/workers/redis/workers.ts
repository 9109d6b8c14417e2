/**
 * Counts the workers at a Redis server. A worker is recognised by the name of its connection, so it needs no key,
 * and disappears from the count when it dies.
 */
import { VERSION } from "../../version.js";
import type { RedisConnection } from "./connection.js";

/** The number of threads to assume if the server does not name or list its clients. */
const ASSUMED_THREADS = 256;

export const COORDINATOR_NAME = "slotq-coordinator";

export function workerName(threads: number): string {
  return `slotq-worker:${VERSION}:${threads}`;
}

/** ioredis names each connection itself, but hides a refusal. Naming it again shows one. */
export function acceptsNames({ client }: RedisConnection): Promise<boolean> {
  return client.client("SETNAME", client.options.connectionName as string).then(
    () => true,
    () => false,
  );
}

/** The names of the connections to the same database; undefined if the server does not tell. */
export async function connectionNames({ client, address }: RedisConnection): Promise<string[] | undefined> {
  const list = (await client.client("LIST").catch(() => undefined)) as string | undefined;
  return list?.split("\n").flatMap((line) => {
    const [, name, db] = / name=(\S+) .* db=(\d+) /.exec(line) ?? [];
    return Number(db) === address.db ? name : [];
  });
}

export class RemoteWorkers {
  /** The total over the workers that run this version. */
  threads = 0;
  private readonly connection: RedisConnection;
  private problem: string | undefined;
  private reported: string | undefined;

  constructor(connection: RedisConnection) {
    this.connection = connection;
  }

  async count(): Promise<void> {
    const { label } = this.connection;
    const names = await connectionNames(this.connection);
    // The list has this connection too, so its name is missing only if the server has refused it.
    if (!names?.includes(COORDINATOR_NAME)) {
      const command = names ? "CLIENT SETNAME" : "CLIENT LIST";
      this.threads = ASSUMED_THREADS;
      this.problem = `Redis at ${label} refuses ${command}, so it is not known whether any worker is listening.`;
      return;
    }
    const workers = names.map((name) => name.split(":")).filter(([kind]) => kind === "slotq-worker");
    this.threads = workers.reduce((sum, [, version, size]) => sum + (version === VERSION ? Number(size) || 0 : 0), 0);
    const versions = [...new Set(workers.map(([, version]) => version))].sort().join(" and ");
    const remedy = "Waiting for one: start `slotq worker` with the same --redis.";
    if (this.threads > 0) this.problem = undefined;
    else if (workers.length === 0) this.problem = `No worker is listening at ${label}. ${remedy}`;
    else this.problem = `The workers at ${label} run slotq ${versions} and refuse the jobs of ${VERSION}. ${remedy}`;
  }

  /** Tells the user, once, when the last count has found a problem or the end of one. */
  report(): void {
    if (this.problem === this.reported) return;
    this.reported = this.problem;
    this.connection.notice(this.problem ?? "A worker is listening now.");
  }
}
