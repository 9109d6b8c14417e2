/** Suggests the word that a misspelt one stands for. A word with a meaning of its own is no misspelling. */

/** A word without the differences that carry no meaning: case, hyphens, spaces and American spelling. */
export function plainSpelling(word: string): string {
  return word
    .toLowerCase()
    .replace(/[-_\s]/g, "")
    .replace(/iz(ation|e)$/, "is$1");
}

/** Terms of the field that lie a slip of the finger, or a few cut letters, from a term with another meaning. */
const TERMS: ReadonlySet<string> = new Set(
  `mean median mode min max minimum maximum var variance variants deviation rate ratio late date time speed seed
   size fifo lifo filo lilo fcfs lcfs high low slow loss cost last least list fill full start state stage wait weight
   queue batch tree idle busy work service serving sharing shaping block clock count round bound normal binomial
   hypoexponential hypergeometric log loguniform logistic sqrt cbrt sec msec usec nsec hour day week peak input output
   inner upper lower before after first burst load lead read sent send`.split(/\s+/),
);

/** The known word of which `word` is a misspelling, if there is one that is nearer than all others. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  if (word.length > 60) return undefined;
  const candidates = [...new Set(known.slice(0, 500))].filter(({ length }) => length <= 70);
  const distances = candidates.map((candidate) => slipsBetween(word, candidate));
  const least = Math.min(...distances);
  const best = candidates.filter((_, index) => distances[index] === least);
  return least < Infinity && best.length === 1 ? best[0] : undefined;
}

/** A remedy for an unknown word: the nearest known one, or else all of them. */
export function suggestion(word: string, known: readonly string[]): string {
  const match = nearest(word, known);
  if (match !== undefined) return `Did you mean ${match}?`;
  return known.length === 0 ? "There is none to choose from." : `Choose from: ${known.slice(0, 60).join(", ")}.`;
}

/** `stations`, and what people write for it. */
export const STATIONS_KEY = /^(stations?|nodes|queues|services|tiers|stages|network)$/i;

/** Other ways to describe a part of a model: the words, a key of the section that they were found in, and how to convert. */
const CONVERSIONS: readonly (readonly [RegExp, string, string])[] = [
  [/^median$/, "mean", "Give mean, which is not the median. Only a lognormal takes median, with p90, p95 or p99."],
  [/^(sd|std|stdd?ev|(standard)?deviation)$/, "cv", "Give cv, which is the standard deviation divided by the mean."],
  [/^var(iance)?$/, "cv", "Give cv, which is sqrt(variance) / mean."],
  [/^(scv|cv2|c2)$/, "cv", "Give cv, which is the square root of the squared coefficient of variation."],
  [/^(rate|lambda)$/, "mean", "Give mean. That of a time is 1 / rate, and that of a count per slot is the rate."],
  [
    /^mt[bt]f$/,
    "after",
    "Give after, the time that a server works between failures: { dist: exponential, mean: ... }.",
  ],
  [/^mttr$/, "repair", "Give repair, the time that a server is down: { dist: exponential, mean: ... }."],
  [
    /^(mt[bt]f|mttr|breakdowns?|repair)$/,
    "failures",
    "Write failures: { after: ..., repair: ... }, with a distribution for each.",
  ],
  [/^preempti(ve|on)$/, "preempt", "Write preempt: resume, restart or resample, for what becomes of the work done."],
  [/^(time)?slice$/, "quantum", "Give quantum, the time after which round-robin cuts a service off."],
  [
    /^(servers|count|threads|workers|concurrency)$/,
    "replicas",
    "Write server: { count: 8, time: ... } for servers that share a queue. Copies with their own queues are replicas.",
  ],
  [
    /^(time|service(time)?|duration|latency|delay|rate)$/,
    "replicas",
    "Give the service time under server, as in server: { time: { dist: exponential, mean: 5ms } }.",
  ],
  [
    /^(capacity|buffer|discipline|patience|whenfull|overflow)$/,
    "replicas",
    "Give it under queue, as in queue: { discipline: fifo, capacity: 10, whenFull: block }.",
  ],
  [/^(instances|copies|shards|pods)$/, "replicas", "Write replicas: 3 for separate copies of the station."],
  [/^((load)?balanc(er|ing)|loadbalance|lb)$/, "balance", "Write balance: random, round-robin or fewest."],
  [
    /^(routes?|routing|to|then|goto|path)$/,
    "next",
    "Write next: db, or next: { db: 0.3 }, for where a customer goes after this station.",
  ],
  [
    /^(timeout|retries|backoff)$/,
    "calls",
    "It belongs to the caller's step, in arrivals.path or in calls: { to: db, timeout: 300ms, retries: 2 }.",
  ],
  [
    /^(routes?|routing|steps|to|next|entry|station)$/,
    "path",
    "Write path: [app, db] for the steps that a customer takes.",
  ],
  [
    /^(timeout|retries|backoff|client)$/,
    "path",
    "Write path: { to: app, timeout: 300ms, retries: 2, backoff: 100ms }.",
  ],
  [/^retry$/, "retries", "Write retries: 2, and perhaps backoff: 100ms."],
  [
    /^(clients?|timeout|retries|backoff)$/,
    "stations",
    "Write the client as the path of arrivals, as in arrivals: { ..., path: { to: app, timeout: 300ms, retries: 2, backoff: 100ms } }.",
  ],
  [
    /^(paths?|routes?|routing|edges|links)$/,
    "stations",
    "Give the steps under arrivals, as in arrivals: { ..., path: [app, db] }, or give each station its next.",
  ],
  [
    /^(queue|servers?)$/,
    "stations",
    "In a network each station has its own, as in stations: { app: { queue: { ... }, server: { ... } } }.",
  ],
  [/^observe$/, "stations", "A network is measured in the steady state. To start from an empty one, replay a trace."],
  [STATIONS_KEY, "stations", "Write stations: { app: { server: { time: 1 } }, ... }."],
];

/** A remedy for a key that means something else than any of `known`, but can be converted to one. */
export function conversion(key: string, known: readonly string[]): string | undefined {
  const typed = plainSpelling(key);
  return CONVERSIONS.find(([words, ours]) => words.test(typed) && known.includes(ours) && !known.includes(typed))?.[2];
}

/** Names of several words are compared word by word, since `minRate` and `maxRate` differ in a whole one. */
function slipsBetween(typed: string, known: string): number {
  if (plainSpelling(typed) === plainSpelling(known)) return 0;
  if (withoutLookalikes(typed) === withoutLookalikes(known)) return 1;
  if (typed.replace(/\D/g, "") !== known.replace(/\D/g, "")) return Infinity;
  const [ours, theirs] = [typed, known].map(wordsOf);
  if (ours.length === theirs.length) return ours.reduce((sum, word, i) => sum + slipsInWord(word, theirs[i]), 0);
  const [fewer, more] = ours.length < theirs.length ? [ours, theirs] : [theirs, ours];
  const addsWords = fewer.every((word) => more.includes(word));
  return !addsWords && editDistance(ours.join(""), theirs.join("")) === 1 ? 1 : Infinity;
}

/** The digits 1 and 0 are easily read for the letters i, l and o. */
function withoutLookalikes(word: string): string {
  return plainSpelling(word).replace(/[1l]/g, "i").replaceAll("0", "o");
}

function wordsOf(name: string): string[] {
  return name.split(/[-_.\s]+|(?<=\p{Ll})(?=\p{Lu})/u).map(plainSpelling);
}

function slipsInWord(typed: string, known: string): number {
  if (typed === known) return 0;
  const shorter = Math.min(typed.length, known.length);
  if (shorter >= 3 && (typed === `${known}s` || known === `${typed}s`)) return 1;
  const distance = editDistance(typed, known);
  // The slip may also be in the user's own name, as in a column that is headed tine.
  if (TERMS.has(typed))
    return distance === 1 && typed.length === known.length && typed.length > 3 && !TERMS.has(known) ? 1 : Infinity;
  // Among short words, such as ms and us or rps and rpm, another letter makes another word.
  const sameLetters = [...new Set(typed)].sort().join() === [...new Set(known)].sort().join();
  const isShort = Math.max(typed.length, known.length) <= 3 || shorter <= 2;
  const allowed = isShort ? Number(sameLetters && shorter > 2) : shorter < 7 ? 1 : 2;
  if (distance <= allowed) return distance;
  return typed.length >= 3 && known.startsWith(typed) ? 1.5 : Infinity;
}

/** Insertions, deletions, substitutions and swaps of neighbours (Damerau, 1964). */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
