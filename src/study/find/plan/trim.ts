/**
 * Improves a plan that meets its targets, until no step in one interval does. Steps that are far apart are tried in one
 * plan, and each is judged by the zone of intervals around it. Only a plan that has passed as a whole is ever kept.
 */
import type { TargetResult } from "../../../result.js";
import { forEachLimited } from "../../dispatch.js";
import type { Position } from "../search-space.js";
import { isSame, missesIn, type Plan, type Row, type Stage, stride, type Trial } from "./trial.js";

/** How far apart the steps of one plan must be. */
export interface Separation {
  /** The least number of intervals between them. */
  readonly spacing: number;
  /** A step is blamed for a failure only if that is this many times the change at the edges of its zone. */
  readonly isolation: number;
}

/** The share of the spacing by which a zone begins before its step. Later intervals feel a step more than earlier ones. */
const LEAD = 0.25;
/** The share of a zone, at its end, that is its edge. */
const EDGE = 0.25;
/** Costs within this relative distance are equal. */
const TIE = 1e-11;

/** The change of each index in one step. */
export type Direction = readonly number[];

interface Move {
  readonly interval: number;
  readonly direction: Direction;
  /** How often in a row it was made. */
  made: number;
}

/** `undecided`: the figures neither pass nor rule it out. `entangled`: another step of the same plan may be to blame. */
type Finding = "better" | "worse" | "undecided" | "entangled";

export class Trimmer {
  best: Trial;
  /** The intervals in which a step was given up although the figures do not rule it out. */
  readonly undecided = new Set<number>();
  private readonly stage: Stage;
  private readonly directions: readonly (readonly Direction[])[];
  private readonly concurrency: () => number;
  /** What is known of groups of steps from the present plan. */
  private readonly findings = new Map<string, Finding[]>();

  /** `directions` lists, for each interval, the steps that may improve the objective. */
  constructor(stage: Stage, start: Trial, directions: Trimmer["directions"], concurrency: () => number) {
    this.stage = stage;
    this.best = start;
    this.directions = directions;
    this.concurrency = concurrency;
  }

  private get plan(): Plan {
    return this.best.plan;
  }

  private get rows(): readonly Row[] {
    return this.best.rows ?? [];
  }

  /** Ends once every step has failed from the same plan, alone or with that separation from the others. */
  async trim(separation: Separation): Promise<void> {
    for (let before: Plan | undefined; before !== this.plan; ) {
      before = this.plan;
      await this.tryAll(separation);
    }
  }

  private async tryAll({ spacing: leastSpacing, isolation }: Separation): Promise<void> {
    this.undecided.clear();
    let pending = this.directions.flatMap((own, interval) =>
      own.map((direction): Move => ({ interval, direction, made: 0 })),
    );
    for (let spacing = leastSpacing; pending.length > 0; ) {
      pending = pending.filter((move) => !isSame(this.after(move), this.plan[move.interval]));
      const found = new Map<Move, Finding>();
      await forEachLimited(grouped(pending, spacing, this.plan.length), this.concurrency, async (group) => {
        for (const [index, finding] of (await this.tryGroup(group, isolation)).entries())
          found.set(group[index], finding);
      });
      const promising = pending.filter((move) => found.get(move) === "better");
      const { made, failed } = await this.make(
        promising.filter(({ interval }, index) => interval !== promising[index - 1]?.interval),
      );
      if (failed) found.set(failed, (await this.tryGroup([failed], isolation))[0]);
      if (made.size === 0) spacing *= 2;
      pending = pending.filter((move) => {
        const [finding, wasLong] = [found.get(move), stride(move.made) > 1];
        move.made = made.has(move) ? move.made + 1 : 0;
        if (finding === "undecided" && !wasLong) this.undecided.add(move.interval);
        return finding === "better" || finding === "entangled" || wasLong;
      });
    }
  }

  /** Makes as many of the moves as go together. If it comes down to one, and that fails, it is `failed`. */
  private async make(promising: readonly Move[]): Promise<{ made: Set<Move>; failed?: Move }> {
    const all = [...this.plan.keys()];
    for (let moves = promising; moves.length > 0; ) {
      const trial = await this.stage.evaluate(this.with(moves));
      const { rows } = trial;
      const missed = rows ? all.filter((interval) => missesIn(this.stage, rows, interval).length > 0) : [];
      if (rows && missed.length === 0 && this.isCheaper(rows, all, moves)) {
        this.best = trial;
        this.findings.clear();
        return { made: new Set(moves) };
      }
      if (moves.length === 1) return { made: new Set(), failed: moves[0] };
      const blamed = new Set(missed.map((at) => moves.findLast(({ interval }) => interval <= at) ?? moves[0]));
      const halve = blamed.size === 0 || blamed.size === moves.length;
      moves = moves.filter((move, index) => (halve ? index % 2 === 0 : !blamed.has(move)));
    }
    return { made: new Set() };
  }

  private async tryGroup(group: readonly Move[], isolation: number): Promise<Finding[]> {
    const steps = group.map((move) => `${move.interval}:${this.after(move)}`);
    const key = [group.length > 1 && isolation, ...steps].join(" ");
    let findings = this.findings.get(key);
    if (!findings) {
      const { rows } = await this.stage.evaluate(this.with(group));
      const zones = zonesOf(group, this.plan.length);
      findings = group.map((move, index) => {
        const edges = group.length > 1 ? [index - 1, index].flatMap((at) => this.edgeOf(zones.at(at) ?? [])) : [];
        if (!rows) return group.length > 1 ? "entangled" : "worse";
        return this.judge(move, rows, zones[index], edges, isolation);
      });
      this.findings.set(key, findings);
    }
    return findings;
  }

  /** An interval without arrivals shows no change, though a queue may pass through it. So the last with some counts too. */
  private edgeOf(zone: readonly number[]): number[] {
    const open = zone.filter((interval) => this.rows[interval].targets.length > 0);
    return [...zone.slice(-Math.ceil(EDGE * zone.length)), ...open.slice(-1)];
  }

  private judge(
    move: Move,
    rows: readonly Row[],
    zone: readonly number[],
    edges: readonly number[],
    isolation: number,
  ): Finding {
    const atEdges = (read: (row: Row) => number): number =>
      isolation * edges.reduce((most, edge) => Math.max(most, Math.abs(read(rows[edge]) - read(this.rows[edge]))), 0);
    const misses = zone.flatMap((interval) => missesIn(this.stage, rows, interval));
    if (misses.length === 0) {
      if (this.isCheaper(rows, zone, [move])) return "better";
      const extra = costIn(rows, zone) - costIn(this.rows, zone);
      return Math.abs(extra) < atEdges(({ cost }) => cost) ? "entangled" : "worse";
    }
    // A change at the edges that is lost in the noise of a simulation is no reason for more runs.
    const isOwn = ({ target, margin: { low, high } }: TargetResult): boolean =>
      low === null ||
      high === null ||
      Math.abs(low) + (isolation / 2) * (high - low) >=
        atEdges(({ targets }) => targets.find((other) => other.target === target)?.margin.value ?? 0);
    if (!misses.some(isOwn)) return "entangled";
    return misses.some(({ met }) => met === false) ? "worse" : "undecided";
  }

  /** Of equally good plans, the one with fewer resources is better. */
  private isCheaper(rows: readonly Row[], intervals: readonly number[], moves: readonly Move[]): boolean {
    const [cost, before] = [costIn(rows, intervals), costIn(this.rows, intervals)];
    if (Math.abs(cost - before) <= TIE * Math.min(Math.abs(cost), Math.abs(before)) || cost === before)
      return moves.every(({ direction }) => direction.every((change) => change <= 0));
    return cost < before;
  }

  /** A long step stops at the end of its axis. An exchange that one of its axes has no room for is not made. */
  private after({ interval, direction, made }: Move): Position {
    const [position, top] = [this.plan[interval], this.stage.top.plan[interval]];
    const room = direction.map((change, axis) => [position[axis], Infinity, top[axis] - position[axis]][change + 1]);
    const size = Math.min(stride(made), ...room);
    return position.map((index, axis) => index + size * direction[axis]);
  }

  private with(moves: readonly Move[]): Plan {
    const plan = [...this.plan];
    for (const move of moves) plan[move.interval] = this.after(move);
    return plan;
  }
}

function costIn(rows: readonly Row[], intervals: readonly number[]): number {
  return intervals.reduce((sum, interval) => sum + rows[interval].cost, 0);
}

/** Few groups, within which the moves are `spacing` apart, also around the end of the schedule. `moves` are in order. */
function grouped(moves: readonly Move[], spacing: number, count: number): Move[][] {
  const groups: Move[][] = [];
  for (const move of moves) {
    const fits = (group: readonly Move[]): boolean =>
      Math.min(move.interval - group[group.length - 1].interval, group[0].interval + count - move.interval) >= spacing;
    const group = groups.find(fits);
    if (group) group.push(move);
    else groups.push([move]);
  }
  return groups;
}

/** Shares out the intervals among the moves of a group, around the end of the schedule. */
function zonesOf(group: readonly Move[], count: number): number[][] {
  const places = group.map(({ interval }) => interval);
  const starts = places.map(
    (at, index) => at - Math.floor(LEAD * (at - (places[index - 1] ?? places[places.length - 1] - count))),
  );
  return starts.map((start, index) =>
    Array.from(
      { length: (starts[index + 1] ?? starts[0] + count) - start },
      (_, offset) => (start + offset + count) % count,
    ),
  );
}
