/** Infinite capacity: a finite chain on the ways in which a busy period begins, and an M/G/1-type chain within one. */

import { lazyBy } from "../../../numerics/lazy.js";
import { closedClasses } from "../../../numerics/markov/gth.js";
import { row, zeros } from "../../../numerics/matrix.js";
import { mixPairs, PmfSum, scaled, unit } from "../../../numerics/pmf/index.js";
import { byTime, type DecisionRates, groupsOf, slotsOf } from "./decisions.js";
import { FullBatchWalk } from "./full-batch-walk.js";
import { type Idling, idleFollower, openings, type PartialDecisions } from "./idling.js";
import { advance, WHAT } from "./joint-pmf.js";
import type { BatchService, BatchStation } from "./station.js";
import { WorkloadChain, type WorkloadSources } from "./workload-chain.js";

/** A busy period begins with a service that empties the queue, or with a batch that closes in an idle slot. */
type BusyPeriodStart = { readonly service: BatchService; readonly phase: number } | { readonly closing: number };

export class InfiniteCapacityChain {
  readonly work: WorkloadChain;
  readonly decisions: DecisionRates;
  private readonly walk: FullBatchWalk;
  private readonly idle: (opened: readonly Float64Array[]) => Idling;

  constructor(readonly station: BatchStation) {
    station.limit.hold(4 * (station.timeout ?? 1) * (station.width + 30), WHAT);
    this.walk = new FullBatchWalk(station);
    this.work = new WorkloadChain(station, this.walk);
    this.idle = idleFollower(station);
    const classes = this.classes().map(([weight, decided]) => perSlot(station, this.withFull(decided), weight));
    this.decisions = classes.length === 1 ? classes[0] : this.withFull(sumOf(classes.map((part) => [1, part])));
  }

  sourcesOf({ starts, idle }: PartialDecisions): WorkloadSources {
    return { started: byTime(groupsOf(this.station, starts)), idle };
  }

  /** Follows the busy periods that begin with these sources, and the idle slots after them. */
  follow(sources: WorkloadSources): Idling & { readonly opened: readonly Float64Array[] } {
    const closers = this.work.firstClosers(sources, this.station.timeout ?? 1);
    const opened = openings(this.station, this.work.descend(sources, closers));
    return { ...this.idle(opened), opened };
  }

  /** The closed classes that an empty system reaches: the chance of each, and its decisions per busy period. */
  private classes(): [number, PartialDecisions][] {
    const { width, phases, slot, limit } = this.station;
    const beginnings: BusyPeriodStart[] = [];
    const numberOf = (beginning: BusyPeriodStart): number => beginnings.push(beginning) - 1;
    const started = lazyBy((service: BatchService) => lazyBy((phase: number) => numberOf({ service, phase })));
    const closed = lazyBy((closing: number) => numberOf({ closing }));
    const closes = this.station.fillsWithin(1);
    const nextAfter = ({ starts, idle }: PartialDecisions): Float64Array => {
      const next = new PmfSum();
      for (let at = 0; at < width; at++) {
        if (starts[at] > 0)
          next.addOne(started(this.station.service(Math.floor(at / phases)))(at % phases), starts[at]);
        if (idle[at] * closes[at] > 0) next.addOne(closed(at), idle[at] * closes[at]);
      }
      return next.masses;
    };
    const outcomeOf = (beginning: BusyPeriodStart): PartialDecisions => {
      const { starts, idle } = this.follow(
        "closing" in beginning
          ? { started: new Float64Array(0), idle: unit(width, beginning.closing, 1 / closes[beginning.closing]) }
          : { started: byTime([{ ...beginning, byPhase: unit(phases, beginning.phase) }]), idle: new Float64Array(0) },
      );
      return { starts, idle };
    };

    // The first slot is idle whatever the rule.
    const first = this.idle([advance(unit(phases, 0), slot, limit, width)]);
    first.idle[0] += 1;
    const start = nextAfter(first);
    const [outcomes, rows]: [PartialDecisions[], Float64Array[]] = [[], []];
    for (const beginning of beginnings) {
      limit.hold(4 * beginnings.length * (beginnings.length + width), WHAT);
      outcomes.push(outcomeOf(beginning));
      rows.push(nextAfter(outcomes[outcomes.length - 1]));
    }
    const moves = zeros(rows.length);
    for (const [from, next] of rows.entries()) row(moves, from).set(next);
    return closedClasses(moves, limit, start).map(({ weight, stationary }) => [
      weight,
      sumOf(outcomes.map((outcome, from) => [stationary[from], outcome])),
    ]);
  }

  private withFull({ starts, idle }: PartialDecisions): DecisionRates {
    const { slot, limit } = this.station;
    const entering = new PmfSum()
      .add(advance(idle, slot, limit))
      .add(this.station.arrivalsOver(byTime(groupsOf(this.station, starts))));
    return { starts, idle, full: this.walk.fullStarts(entering.masses) };
  }
}

/** From rates in any unit to rates per slot, times `weight`. */
function perSlot(station: BatchStation, decisions: DecisionRates, weight: number): DecisionRates {
  const factor = weight / slotsOf(station, decisions);
  return { ...sumOf([[factor, decisions]]), full: { ...decisions.full, head: scaled(decisions.full.head, factor) } };
}

function sumOf(parts: readonly (readonly [weight: number, PartialDecisions])[]): PartialDecisions {
  const sum = (name: "starts" | "idle"): Float64Array => mixPairs(parts.map(([weight, part]) => [part[name], weight]));
  return { starts: sum("starts"), idle: sum("idle") };
}
