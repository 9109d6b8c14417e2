/** What the tests over Redis share. Without a redis-server they are skipped, except in CI. */
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { describe, onTestFinished } from "vitest";
import { Running } from "../../cli/running.js";
import { isInstalled, RedisServer } from "./server.js";

const available = isInstalled("redis-server") || Boolean(process.env.CI);
if (!available) process.stderr.write("redis-server is not installed: the tests of several machines are skipped.\n");

export const describeWithRedis = describe.skipIf(!available);

/** For the present test only. */
export async function startRedis(settings?: (port: string) => string[]): Promise<RedisServer> {
  const server = await RedisServer.start(settings);
  onTestFinished(() => server.remove());
  return server;
}

export function inspect({ url }: RedisServer): Redis {
  const client = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => 20 }).on("error", () => {});
  onTestFinished(() => client.disconnect());
  return client;
}

export function startWorker(url: string, ...words: string[]): Promise<Running> {
  return new Running(["worker", "--redis", url, "--workers=1", ...words]).says("is listening");
}

/** A worker that takes jobs, but finishes none while `file` exists. */
export function startHeldWorker(url: string, file: string, ...words: string[]): Promise<Running> {
  const hold = fileURLToPath(new URL("hold.cjs", import.meta.url));
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(hold)}`, HOLD_WHILE: file };
  return new Running(["worker", "--redis", url, "--workers=1", ...words], env).says("is listening");
}

/** The ids of the jobs that workers have taken, in the one study that there is. */
export async function activeJobs(client: Redis): Promise<string[]> {
  const [study] = await client.smembers("slotq:studies");
  return client.lrange(`slotq:${study}:active`, 0, -1);
}
