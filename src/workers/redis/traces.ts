/** The arrays of a study's traces, in pieces: a long trace is larger than a value in Redis may be. */
import type { Redis } from "ioredis";
import type { ArrayType } from "../../scenario/model/trace.js";
import { bytesOf, digest } from "../digest.js";
import { studyKey } from "./registry.js";

/**
 * Bytes: few enough that sending one does not hold up the renewal of a lease or a lock. Redis adds a header, and its
 * allocator rounds anything over 1 MiB up to 1.25 MiB.
 */
const PIECE = 2 ** 20 - 64;

/** The coordinator's side. */
export class TraceUploader {
  private readonly client: Redis;
  private readonly key: string;
  private readonly stored = new Map<string, Promise<void>>();
  private pieces = 0;

  constructor(client: Redis, study: string) {
    this.client = client;
    this.key = studyKey(study, "traces");
  }

  /** Sends `array`, unless one with the same contents has been sent. */
  store(array: ArrayBufferView, signal: AbortSignal): Promise<void> {
    const name = digest(array);
    const stored = this.stored.get(name) ?? this.send(name, bytesOf(array), signal);
    this.stored.set(name, stored);
    return stored;
  }

  async isIntact(): Promise<boolean> {
    const sent = this.pieces;
    return sent === 0 || (await this.client.hlen(this.key)) >= sent;
  }

  private async send(name: string, bytes: Buffer, signal: AbortSignal): Promise<void> {
    for (let at = 0; at < bytes.length && !signal.aborted; at += PIECE) {
      await this.client.hset(this.key, `${name}:${at}`, bytes.subarray(at, at + PIECE));
      this.pieces++;
    }
  }
}

export type FetchArray = <Values extends Float64Array | Uint16Array>(
  name: string,
  length: number,
  Type: ArrayType<Values>,
) => Promise<Values>;

/** The worker's side. Each array is fetched once, into memory that the threads share. */
export function arrayFetcher(client: Redis, study: string): FetchArray {
  const fetched = new Map<string, Promise<unknown>>();
  const fetch: FetchArray = async (name, length, Type) => {
    const array = new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
    const bytes = bytesOf(array);
    for (let at = 0; at < bytes.length; at += PIECE) {
      (await client.hgetBuffer(studyKey(study, "traces"), `${name}:${at}`))?.copy(bytes, at);
    }
    if (digest(array) !== name) throw new Error("its trace is missing from Redis, or damaged");
    if (!array.every(Number.isFinite)) throw new Error("its trace holds a number that is not finite");
    return array;
  };
  return <Values extends Float64Array | Uint16Array>(name: string, length: number, Type: ArrayType<Values>) => {
    const key = `${name}:${length}:${Type.BYTES_PER_ELEMENT}`;
    const array = (fetched.get(key) as Promise<Values> | undefined) ?? fetch(name, length, Type);
    fetched.set(key, array);
    array.catch(() => fetched.delete(key));
    return array;
  };
}
