/** For a customer who arrives while the server is off: the slots until it switches on, and the customers in front. */
import { addScaled } from "../../../numerics/matrix.js";
import {
  AT_ZERO,
  cumulative,
  mix,
  NOTHING,
  type Pmf,
  plus,
  scaled,
  tails,
  total,
} from "../../../numerics/pmf/index.js";
import type { TruncatedQueue } from "./truncation.js";
import type { Vacation } from "./vacation.js";

const WHAT = "the wait for the server to switch on";

/** The slots that the content takes to reach n, against `slots`, by the content now. The last entry stands for all above. */
class TimeToThreshold {
  private slots = 0;
  readonly exactly: Pmf;
  readonly atLeast: Pmf;
  readonly fewer: Pmf;
  private readonly overshoot: Pmf;

  /** With `n` Infinity there is a single entry, for a threshold that is never reached. */
  constructor(
    private readonly n: number,
    private readonly count: Pmf,
  ) {
    this.fewer = new Float64Array(n === Infinity ? 1 : n + 1);
    this.atLeast = this.fewer.map(() => 1);
    this.exactly = this.fewer.map((_, k) => Number(k === n));
    this.overshoot = tails(count);
  }

  next(): void {
    const { n, exactly, atLeast } = this;
    this.slots++;
    if (n === Infinity) return;
    addScaled(this.fewer, exactly);
    if (this.slots === 1) {
      atLeast[n] = 0;
      for (let k = 0; k <= n; k++) exactly[k] = this.overshoot[n - k - 1] ?? 0;
    } else {
      this.goBackOneSlot(atLeast);
      this.goBackOneSlot(exactly);
    }
  }

  /** In place: an entry needs only itself and those above it. */
  private goBackOneSlot(chances: Pmf): void {
    const { n, count } = this;
    for (let k = 0; k < n; k++) {
      let sum = 0;
      for (let m = Math.min(count.length, n - k) - 1; m >= 0; m--) sum += count[m] * chances[k + m];
      chances[k] = sum;
    }
  }
}

/**
 * `rows[d][j]`: the slots of a cycle, weighted by `places`, whose tagged arrival sees the server switch on d slots
 * later and has j in front. The time depends on the whole slot's count, those behind included.
 */
export function residualVacation(
  phase: "empty" | "accumulating",
  places: Pmf,
  vacation: Vacation,
  truncated: TruncatedQueue,
): Pmf[] {
  const { queue, counts, arithmetic } = truncated;
  const { belowThreshold, thresholdMet, shutdownLeft } = vacation;
  const { t } = queue;
  const reachesN = vacation.triggered.some((present, age) => age < t && present !== NOTHING);
  const counting = new TimeToThreshold(reachesN ? queue.n : Infinity, counts.all);

  // By the age at the end of the arrival slot: the content at its start, with the shutdown still running, or over.
  const closing: [age: number, content: Pmf][] =
    phase === "empty"
      ? [[0, scaled(AT_ZERO, vacation.emptySlots)]]
      : thresholdMet.slice(0, -1).map((present, age) => [age + 1, plus(present, belowThreshold[age] ?? NOTHING)]);
  const over = cumulative(shutdownLeft);
  const closed =
    phase === "empty" ? [NOTHING] : [NOTHING, ...belowThreshold.map((present, age) => scaled(present, over[age] ?? 1))];
  const closedUpTo = [NOTHING];
  for (let age = 1; age < closed.length; age++) closedUpTo.push(plus(closedUpTo[age - 1], closed[age]));
  const endsInTime = closing.map(() => 0);

  arithmetic.limit.foresee((shutdownLeft.length * total(closing.map(([, { length }]) => length))) / 2, WHAT);
  const rows: Pmf[] = [];
  const unfinished = (d: number): boolean =>
    d < shutdownLeft.length || (d <= t && (counting.atLeast[1] ?? 1) > arithmetic.floor);
  for (let d = 0; unfinished(d); d++, counting.next()) {
    // Contents at the start of the slot, sorted by what the count must do for the time to be d.
    const cases: Record<"exactly" | "atLeast" | "fewer" | "regardless", [content: Pmf, weight: number][]> = {
      exactly: [[closedUpTo[Math.min(t - d - 1, closed.length - 1)] ?? NOTHING, 1]],
      atLeast: [[closed[t - d] ?? NOTHING, 1]],
      fewer: [],
      regardless: [],
    };
    closing.forEach(([age, content], i) => {
      const timer = Math.max(0, t - age);
      const endsNow = shutdownLeft[age + d] ?? 0;
      endsInTime[i] += endsNow;
      if (d <= timer && endsInTime[i] > 0) cases[d < timer ? "exactly" : "atLeast"].push([content, endsInTime[i]]);
      if (endsNow > 0) cases[d <= timer ? "fewer" : "regardless"].push([content, endsNow]);
    });
    const [exactly, atLeast, fewer, regardless] = Object.values(cases).map((parts) =>
      mix(
        parts.map(([content]) => content),
        parts.map(([, weight]) => weight),
      ),
    );
    const row = new Float64Array(
      Math.max(exactly.length, atLeast.length, fewer.length, regardless.length) + places.length,
    );
    arithmetic.limit.hold(3 * d * (row.length + 25), WHAT);
    arithmetic.limit.spend((row.length + counting.fewer.length + 500) * (8 * places.length + closing.length), WHAT);
    placeTagged(row, exactly, places, counting.exactly);
    placeTagged(row, atLeast, places, counting.atLeast);
    placeTagged(row, fewer, places, counting.fewer);
    placeTagged(row, regardless, places, AT_ZERO);
    rows.push(row.subarray(0, queue.capacity));
  }
  return rows;
}

/** Adds each place of the tagged customer in its slot, with a `chance` that depends on the content after the slot. */
function placeTagged(row: Pmf, content: Pmf, places: Pmf, chance: Pmf): void {
  const last = chance.length - 1;
  for (let k = 0; k < content.length; k++) {
    if (content[k] === 0) continue;
    for (let m = places.length - 1, weight = 0; m >= 1; m--) {
      weight += places[m] * chance[Math.min(k + m, last)];
      row[k + m - 1] += content[k] * weight;
    }
  }
}
