/**
 * The studies in a Redis database. Each has a BullMQ queue of its own, keeps all its keys under `slotq:STUDY:`, and is
 * alive while its coordinator renews a lease. Whoever finds a study without one removes its keys.
 */
import type { Redis } from "ioredis";
import { VERSION } from "../../version.js";

export const PREFIX = "slotq";
const STUDIES = `${PREFIX}:studies`;
const LEASE_SECONDS = 30;
/** A lease holds this, or else the version of slotq that its jobs need. */
const CLOSING = "closing";

export function studyKey(study: string, name: string): string {
  return `${PREFIX}:${study}:${name}`;
}

export async function announce(client: Redis, study: string): Promise<void> {
  // In this order, so that the study is never seen without its lease.
  await Promise.all([client.set(studyKey(study, "lease"), VERSION, "EX", LEASE_SECONDS), client.sadd(STUDIES, study)]);
}

/** False if the lease has run out or Redis has forgotten the study. */
export async function renew(client: Redis, study: string): Promise<boolean> {
  const found = await Promise.all([
    client.expire(studyKey(study, "lease"), LEASE_SECONDS),
    client.sismember(STUDIES, study),
  ]);
  return !found.includes(0);
}

/** Marks the study as closing. Workers then leave it, but do not remove its keys. */
export async function withdraw(client: Redis, study: string): Promise<void> {
  await client.set(studyKey(study, "lease"), CLOSING, "EX", LEASE_SECONDS, "XX");
}

/** The version of slotq that each open study needs. Removes the keys of studies whose coordinator has died. */
export async function openStudies(client: Redis): Promise<Map<string, string>> {
  const studies = (await client.smembers(STUDIES)).filter((study) => /^[\w-]+$/.test(study));
  const leases = studies.length > 0 ? await client.mget(studies.map((study) => studyKey(study, "lease"))) : [];
  const open = new Map<string, string>();
  for (const [index, lease] of leases.entries()) {
    if (lease === null) await purge(client, studies[index]);
    else if (lease !== CLOSING) open.set(studies[index], lease);
  }
  return open;
}

/** For a worker that leaves a study: its last check for stalled jobs may have made some of the keys anew. */
export async function purgeIfEnded(client: Redis, study: string): Promise<void> {
  if (!(await client.exists(studyKey(study, "lease")))) await purge(client, study);
}

/** BullMQ's `obliterate` writes keys before it deletes them, which goes wrong if several do so at once. */
export async function purge(client: Redis, study: string): Promise<void> {
  for await (const keys of client.scanStream({ match: studyKey(study, "*"), count: 10_000 })) {
    if (keys.length > 0) await client.unlink(keys);
  }
  await client.srem(STUDIES, study);
}
