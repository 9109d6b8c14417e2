/** For a customer who arrives during a vacation: the joint law of the residual vacation and the number in front. */
import { addScaled } from "../../../numerics/matrix.js";
import {
  AT_ZERO,
  cumulative,
  mixPairs,
  NOTHING,
  type Pmf,
  plus,
  scaled,
  tails,
  total,
} from "../../../numerics/pmf/index.js";
import type { Trigger } from "../../../scenario/measures/measure.js";
import type { Cycle } from "./cycle.js";

const WHAT = "the wait for the server to switch on";
const NEVER = Float64Array.of(0);

type Case = "exactly" | "atLeast" | "fewer" | "regardless";

/**
 * Let T be the slots until n customers are present. By the number present now, the arrays hold P(T = `slots`),
 * P(T >= `slots`), P(T < `slots`) and P(T > `slots`). Their last entry stands for all larger numbers.
 */
class TimeToThreshold {
  private slots = 0;
  readonly exactly: Pmf;
  readonly atLeast: Pmf;
  readonly fewer: Pmf;
  readonly more: Pmf;
  private readonly overshoot: Pmf;

  /** With `n` Infinity there is a single entry, for a threshold that is never reached. */
  constructor(
    private readonly n: number,
    private readonly count: Pmf,
  ) {
    this.fewer = new Float64Array(n === Infinity ? 1 : n + 1);
    this.atLeast = this.fewer.map(() => 1);
    this.exactly = this.fewer.map((_, k) => Number(k === n));
    this.more = this.fewer.map((_, k) => Number(k !== n));
    this.overshoot = tails(count);
  }

  next(): void {
    const { n, exactly, atLeast, more } = this;
    this.slots++;
    if (n === Infinity) return;
    addScaled(this.fewer, exactly);
    atLeast.set(more);
    this.goBackOneSlot(more);
    if (this.slots === 1) {
      for (let k = 0; k <= n; k++) exactly[k] = this.overshoot[n - k - 1] ?? 0;
    } else {
      this.goBackOneSlot(exactly);
    }
  }

  /** The chances that go with each case of `residualVacation`. The trigger is n if T is at most `slots`. */
  chances(trigger: Trigger | undefined): Record<Case, Pmf> {
    const { exactly, atLeast, fewer, more } = this;
    if (trigger === "n") return { exactly, atLeast: exactly, fewer, regardless: plus(exactly, fewer) };
    if (trigger === "t") return { exactly: NEVER, atLeast: more, fewer: NEVER, regardless: more };
    return { exactly, atLeast, fewer, regardless: AT_ZERO };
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
 * `rows[d][j]`: the slots of a cycle whose tagged arrival has j in front and sees the server switch on d slots later.
 * That time depends on all the arrivals of the slot, including those behind the tagged one.
 */
export function residualVacation(phase: "empty" | "accumulating", tagged: number | undefined, cycle: Cycle): Pmf[] {
  const { queue, counts, arithmetic, vacation } = cycle;
  const positions = counts.positions(tagged);
  const { belowThreshold, thresholdMet, shutdownLeft } = vacation;
  const { t } = queue;
  const reachesN = vacation.trigger
    ? [...vacation.triggered, ...thresholdMet].some(({ length }) => length > queue.n)
    : vacation.triggered.some((present, age) => age < t && present !== NOTHING);
  const toThreshold = new TimeToThreshold(reachesN ? queue.n : Infinity, counts.all);

  // By the age at the end of the arrival slot: the number present at its start, during the shutdown and after it.
  const inShutdown: [age: number, content: Pmf][] =
    phase === "empty"
      ? [[0, scaled(AT_ZERO, vacation.emptySlots)]]
      : thresholdMet.slice(0, -1).map((present, age) => [age + 1, plus(present, belowThreshold[age] ?? NOTHING)]);
  const over = cumulative(shutdownLeft);
  const afterShutdown =
    phase === "empty" ? [NOTHING] : [NOTHING, ...belowThreshold.map((present, age) => scaled(present, over[age] ?? 1))];
  const afterShutdownUpTo = [NOTHING];
  for (let age = 1; age < afterShutdown.length; age++)
    afterShutdownUpTo.push(plus(afterShutdownUpTo[age - 1], afterShutdown[age]));
  const endsInTime = inShutdown.map(() => 0);

  arithmetic.limit.foresee((shutdownLeft.length * total(inShutdown.map(([, { length }]) => length))) / 2, WHAT);
  const rows: Pmf[] = [];
  const unfinished = (d: number): boolean =>
    d < shutdownLeft.length || (d <= t && (toThreshold.atLeast[1] ?? 1) > arithmetic.floor);
  for (let d = 0; unfinished(d); d++, toThreshold.next()) {
    // The number present at the start of the slot, by how the time to n customers must compare with d.
    const cases: Record<Case, [content: Pmf, weight: number][]> = {
      exactly: [[afterShutdownUpTo[Math.min(t - d - 1, afterShutdown.length - 1)] ?? NOTHING, 1]],
      atLeast: [[afterShutdown[t - d] ?? NOTHING, 1]],
      fewer: [],
      regardless: [],
    };
    inShutdown.forEach(([age, content], i) => {
      const timer = Math.max(0, t - age);
      const endsNow = shutdownLeft[age + d] ?? 0;
      endsInTime[i] += endsNow;
      if (d <= timer && endsInTime[i] > 0) cases[d < timer ? "exactly" : "atLeast"].push([content, endsInTime[i]]);
      if (endsNow > 0) cases[d <= timer ? "fewer" : "regardless"].push([content, endsNow]);
    });
    const [exactly, atLeast, fewer, regardless] = Object.values(cases).map(mixPairs);
    const row = new Float64Array(
      Math.max(exactly.length, atLeast.length, fewer.length, regardless.length) + positions.length,
    );
    arithmetic.limit.hold(3 * d * (row.length + 25), WHAT);
    arithmetic.limit.spend(
      (row.length + toThreshold.fewer.length + 500) * (8 * positions.length + inShutdown.length),
      WHAT,
    );
    const chances = toThreshold.chances(vacation.trigger);
    placeTagged(row, exactly, positions, chances.exactly);
    placeTagged(row, atLeast, positions, chances.atLeast);
    placeTagged(row, fewer, positions, chances.fewer);
    placeTagged(row, regardless, positions, chances.regardless);
    rows.push(scaled(row.subarray(0, queue.capacity), 1 / vacation.share));
  }
  return rows;
}

/** Adds each position of the tagged customer in its slot, with a `chance` by the number present after the slot. */
function placeTagged(row: Pmf, content: Pmf, positions: Pmf, chance: Pmf): void {
  const last = chance.length - 1;
  for (let k = 0; k < content.length; k++) {
    if (content[k] === 0) continue;
    for (let m = positions.length - 1, weight = 0; m >= 1; m--) {
      weight += positions[m] * chance[Math.min(k + m, last)];
      row[k + m - 1] += content[k] * weight;
    }
  }
}
