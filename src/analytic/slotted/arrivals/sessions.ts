/** Session traffic as a D-BMAP. Its phase counts the sessions carried into a slot, by the phase of their length. */
import { distribution } from "../../../distributions/index.js";
import { lazyBy, sequence } from "../../../numerics/lazy.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { type SparseMatrix, termOf } from "../../../numerics/markov/sparse.js";
import { StateWeights, type Weighted } from "../../../numerics/markov/state-space.js";
import { row, zeros } from "../../../numerics/matrix.js";
import { AT_ZERO, convolve, type Pmf, PmfSum, total, trim, unit } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { SessionType } from "../../../scenario/model/model.js";
import { PhaseCounts, withOneMore } from "../../shared/phase-type/counts.js";
import { discretePhaseType } from "../../shared/phase-type/discrete.js";
import { PhaseTable, phaseAfterSlot } from "../../shared/phase-type/phases.js";
import type { SparseDbmap } from "./source.js";

const WHAT = "the Markov chain of the active sessions";
const MOST_PHASES = 500;
/** The operations in storing one outcome under its key. */
const LOOKUP_COST = 600;

/** The active sessions of each type. */
interface Sessions {
  readonly byType: readonly PhaseCounts[];
  readonly key: string;
}

/** The sessions that remain `after` a slot. `packets[k]` is the probability of that together with k packets in it. */
interface Outcome<T> {
  readonly after: T;
  readonly packets: Pmf;
  readonly chance: number;
}

/** Phases are added as long as the chain on the known ones tries to enter them often enough. Otherwise it stays put. */
export function sessionSource(types: readonly SessionType[], cutOff: number, limit: WorkLimit): SparseDbmap {
  const negligible = cutOff / 100;
  const slots = types.map((type) => slotOfType(type, negligible, limit));
  const numbers = new Map<string, number>();
  const rows: Outcome<Sessions>[][] = [];
  const none = { byType: slots.map(({ empty }) => empty), key: "|".repeat(types.length) };
  for (let wanted: Sessions[] = [none]; ; ) {
    if (rows.length + wanted.length > MOST_PHASES) throw new Unsolved(`${WHAT} needs more than ${MOST_PHASES} states`);
    for (const { byType, key } of wanted) {
      numbers.set(key, rows.length);
      const outcomes = byType.map((carried, type) => slots[type].outcomes(carried));
      rows.push(jointOutcomes(outcomes, negligible, limit));
    }
    const moves = zeros(rows.length);
    for (const [from, outcomes] of rows.entries()) {
      for (const { after, chance } of outcomes) row(moves, from)[numbers.get(after.key) ?? from] += chance;
    }
    const shares = longRun(moves, limit);
    const outside = new StateWeights<Sessions>(({ key }) => key);
    for (const [from, outcomes] of rows.entries()) {
      for (const { after, chance } of outcomes) if (!numbers.has(after.key)) outside.add(after, shares[from] * chance);
    }
    wanted = outside.list().flatMap(([sessions, flow]) => (flow > cutOff / 10 ? [sessions] : []));
    if (wanted.length > 0) continue;
    const leak = total(outside.list().map(([, flow]) => flow));
    const dropped = 4 * types.length * negligible * total(rows.map(({ length }, phase) => shares[phase] * length));
    return assembled(rows, numbers, leak + dropped + cutOff);
  }
}

function assembled(rows: readonly Outcome<Sessions>[][], numbers: Map<string, number>, cut: number): SparseDbmap {
  const moves: SparseMatrix[] = [];
  for (const [from, outcomes] of rows.entries()) {
    const byTarget = new Map<number, PmfSum>();
    for (const { after, packets } of outcomes) {
      const to = numbers.get(after.key) ?? from;
      byTarget.set(to, (byTarget.get(to) ?? new PmfSum()).add(packets));
    }
    for (const [to, { masses }] of byTarget)
      for (const [count, chance] of masses.entries()) termOf(moves, count).add(from, to, chance);
  }
  return { phases: rows.length, moves, start: unit(rows.length, 0), cut };
}

/** The outcomes of all types together, which are independent. */
function jointOutcomes(byType: Outcome<PhaseCounts>[][], negligible: number, limit: WorkLimit): Outcome<Sessions>[] {
  let outcomes: Outcome<Sessions>[] = [{ after: { byType: [], key: "" }, packets: AT_ZERO, chance: 1 }];
  for (const own of byType) {
    outcomes = outcomes.flatMap((others) => {
      const likely = own.filter(({ chance }) => chance * others.chance > negligible);
      limit.spend(LOOKUP_COST * likely.length, WHAT);
      return likely.map(({ after, packets, chance }) => ({
        after: { byType: [...others.after.byType, after], key: `${others.after.key}${after.key}|` },
        packets: trim(convolve(others.packets, packets, limit), negligible),
        chance: chance * others.chance,
      }));
    });
  }
  return outcomes;
}

/** For one type of session: the state without sessions, and the outcomes of a slot by the sessions carried into it. */
function slotOfType(
  type: SessionType,
  negligible: number,
  limit: WorkLimit,
): { empty: PhaseCounts; outcomes(carried: PhaseCounts): Outcome<PhaseCounts>[] } {
  const [bandwidth, starts] = [type.bandwidth, type.starts].map((spec) => distribution(spec).pmf(negligible, limit));
  const packetsOf = sequence(AT_ZERO, (fewer) => trim(convolve(fewer, bandwidth, limit), negligible));
  const table = new PhaseTable();
  const afterFirstSlot = table
    .append(discretePhaseType(type.length, negligible), 1)
    .flatMap(([phase, chance]) => phaseAfterSlot(table.phases, phase, chance));
  const empty = new PhaseCounts(table);

  // What the sessions that start in a slot send in it, and leave behind.
  const started = new OutcomeSum();
  let law: Weighted<PhaseCounts>[] = [[empty, 1]];
  for (let count = 0; ; count++) {
    for (const [after, chance] of law) started.add(after, packetsOf(count), starts[count] * chance);
    if (count + 1 === starts.length) break;
    limit.spend(LOOKUP_COST * law.length * afterFirstSlot.length, WHAT);
    const further = total(starts.subarray(count + 1));
    law = withOneMore(law, afterFirstSlot).filter(([, chance]) => chance * further > negligible / starts.length);
  }
  const fresh = started.list(negligible);

  const outcomes = (carried: PhaseCounts): Outcome<PhaseCounts>[] => {
    const survivors = carried.afterSlot();
    const sum = new OutcomeSum();
    for (const newcomers of fresh) {
      const packets = convolve(newcomers.packets, packetsOf(carried.total), limit);
      const likely = survivors.filter(([, chance]) => chance * newcomers.chance > negligible);
      limit.spend(likely.length * (2 * LOOKUP_COST + packets.length), WHAT);
      for (const [old, chance] of likely) {
        const after = newcomers.after.counts.reduce((all, [phase, count]) => all.plus(phase, count), old);
        sum.add(after, packets, chance);
      }
    }
    return sum.list(negligible);
  };
  return { empty, outcomes: lazyBy(outcomes, ({ key }) => key) };
}

/** Adds up the outcomes that leave the same sessions behind. */
class OutcomeSum {
  private readonly byKey = new Map<string, { after: PhaseCounts; sum: PmfSum }>();

  add(after: PhaseCounts, packets: Pmf, weight: number): void {
    if (weight === 0) return;
    const sum = this.byKey.get(after.key)?.sum ?? new PmfSum();
    this.byKey.set(after.key, { after, sum: sum.add(packets, 0, weight) });
  }

  list(negligible: number): Outcome<PhaseCounts>[] {
    const sums = [...this.byKey.values()];
    return sums.map(({ after, sum }) => ({ after, packets: trim(sum.masses, negligible), chance: total(sum.masses) }));
  }
}
