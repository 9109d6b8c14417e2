/** The connection to Redis. It fails fast at the start; later it reconnects by itself, for a while. */
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { ScenarioError } from "../../scenario/error.js";
import {
  type Address,
  addressLabel,
  connectionError,
  describeError,
  isRefusal,
  parseAddress,
  redisError,
  refusalError,
} from "./address.js";

/** Seconds to wait for the first answer; of later silence before the user is told; and before the run is given up. */
const FIRST_ANSWER = 10;
const WORRYING_SILENCE = 5;
const LONGEST_SILENCE = 300;

export interface ConnectionOptions {
  readonly signal?: AbortSignal;
  readonly onNotice: (message: string) => void;
}

export class RedisConnection {
  readonly client: Redis;
  readonly address: Address;
  readonly label: string;
  readonly notice: (message: string) => void;
  private readonly failure = new AbortController();
  private readonly closing = new AbortController();
  private lastError: unknown;

  /** `name` is what the server lists the connection as. */
  static async open(url: string, name: string, { signal, onNotice }: ConnectionOptions): Promise<RedisConnection> {
    const connection = new RedisConnection(parseAddress(url), name, onNotice);
    const { client, address } = connection;
    try {
      const answered = once(client, "ready", { signal }).then(() => client.info());
      const info = await withTimeout(FIRST_ANSWER, answered);
      if (info === undefined) throw new Error("it does not answer");
      requireSuitable(info, connection.label);
      return connection;
    } catch (error) {
      connection.close();
      throw error instanceof ScenarioError ? error : connectionError(error, address);
    }
  }

  private constructor(address: Address, connectionName: string, notice: (message: string) => void) {
    this.address = address;
    this.label = addressLabel(address);
    this.notice = notice;
    this.client = new Redis({
      ...address,
      connectionName,
      // BullMQ needs commands to wait for a reconnection rather than fail.
      maxRetriesPerRequest: null,
      // The connections that BullMQ derives from this one inherit the strategy, and so end with it.
      retryStrategy: (attempt) => (this.closing.signal.aborted ? null : Math.min(100 * attempt, 1000)),
      socketTimeout: 60_000,
      disconnectTimeout: 100,
    });
    this.client.setMaxListeners(0);
    this.client.on("error", (error) => {
      this.lastError = error;
    });
  }

  /** Aborts, with the error to report, once the connection is given up. */
  get lost(): AbortSignal {
    return this.failure.signal;
  }

  get isUp(): boolean {
    return this.client.status === "ready";
  }

  /** Gives up if `error` is a lack of permission, since trying again would not help. */
  giveUpIfRefused(error: unknown): void {
    if (isRefusal(error)) this.failure.abort(refusalError(error, this.address));
  }

  giveUp(error: unknown): void {
    this.giveUpIfRefused(error);
    const cause = `${this.label} cannot be used: ${describeError(error, this.address)}`;
    this.failure.abort(redisError(cause, "Check the server. A sweep with --out can be continued with --resume."));
  }

  /** Calls `step` again and again until the connection is closed. Gives up if no call succeeds for too long. */
  async repeat(pauseSeconds: number, step: () => Promise<void>): Promise<void> {
    const { signal } = this.closing;
    // Silence is counted in timer ticks, not by the clock, so that a laptop that was suspended has time to reconnect.
    let silence = 0;
    const watch = setInterval(() => this.checkSilence(++silence), 1000).unref();
    signal.addEventListener("abort", () => clearInterval(watch));
    while (!signal.aborted) {
      try {
        await step();
        if (silence >= WORRYING_SILENCE) this.notice(`Redis at ${this.label} answers again.`);
        silence = 0;
        this.lastError = undefined;
      } catch (error) {
        this.giveUpIfRefused(error);
        this.lastError = error;
      }
      await sleep(1000 * pauseSeconds, undefined, { signal }).catch(() => {});
    }
  }

  close(): void {
    this.closing.abort();
    this.client.disconnect();
  }

  private checkSilence(silence: number): void {
    const error = this.lastError ?? "it does not answer";
    if (silence === LONGEST_SILENCE) this.giveUp(error);
    if (silence !== WORRYING_SILENCE) return;
    const retrying = `Trying again for ${LONGEST_SILENCE / 60} minutes.`;
    this.notice(`Redis at ${this.label} cannot be reached: ${describeError(error, this.address)}. ${retrying}`);
  }
}

/** What `work` gives, or undefined if that takes longer than `seconds`. */
export async function withTimeout<T>(seconds: number, work: Promise<T>): Promise<T | undefined> {
  const timer = new AbortController();
  try {
    return await Promise.race([work, sleep(1000 * seconds, undefined, timer)]);
  } finally {
    timer.abort();
  }
}

/** Refuses a server that BullMQ cannot work with. */
function requireSuitable(info: string, label: string): void {
  const field = (name: string): string | undefined => new RegExp(`^${name}:(.*)$`, "m").exec(info)?.[1];
  const [version, policy] = [field("redis_version"), field("maxmemory_policy")];
  if (version !== undefined && version.localeCompare("6.2", "en", { numeric: true }) < 0) {
    throw redisError(`${label} runs Redis ${version}`, "Use Redis 6.2 or later, or Valkey.");
  }
  // Valkey has renamed this field.
  if ((field("redis_mode") ?? field("server_mode")) === "sentinel") {
    const remedy = "Use the address of the server that it watches, which SENTINEL GET-MASTER-ADDR-BY-NAME gives.";
    throw redisError(`${label} is a Sentinel, which holds no data`, remedy);
  }
  if (field("cluster_enabled") === "1" || field("role") === "slave") {
    throw redisError(`${label} is a replica or a part of a cluster`, "Use a single server that can be written to.");
  }
  if (policy !== undefined && policy !== "noeviction" && field("maxmemory") !== "0") {
    const cause = `${label} drops keys when its memory is full (${policy}), and so would lose jobs`;
    throw redisError(cause, "Set its maxmemory-policy to noeviction.");
  }
}
