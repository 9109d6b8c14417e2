/** Makes the main run of a point at the size that it shares with the baseline, where that suits the point. */

import { unitOfTime } from "../../scenario/expression/units.js";
import type { Horizon } from "../../simulation/tallies.js";
import type { StudyOptions } from "../options.js";
import { Replicator } from "../replicator.js";
import type { Run } from "../run.js";
import type { RunSize } from "../run-sample.js";
import { lengthOfPass } from "../schedule/passes.js";
import { CHEAP_RUN, LAST_MEETING, type Offer, type SharedSize, type StagedSize } from "./common-size.js";

/** A point's link to the others that are compared with the same baseline. */
export interface Pairing {
  /** Waits for the others, and gives the size that they share, if any. */
  meet(meeting: string, offer?: Offer): Promise<SharedSize | undefined>;
  /** Called with the run that the point's estimates come from. */
  onRun(run: Run): void;
}

export interface PairedOptions extends StudyOptions {
  readonly pairing?: Pairing;
}

/** A point makes its run at most this many times as costly. Systems that differ more gain little from pairing. */
const MOST_STRETCH = 3;
/** A planned length has a margin, so this share of it will do. Two runs that use up their budgets can then agree. */
const LEAST_SHARE = 0.85;

type Stage = Parameters<Replicator["run"]>;

export class PairedReplicator extends Replicator {
  private readonly pairing: Pairing;
  private readonly kind: string;
  private readonly budget: number;
  /** Whether the plan chooses the length. */
  private readonly isFree: boolean;
  private readonly canExtend: boolean;
  private latestMain: Stage | undefined;

  constructor(pairing: Pairing, horizon: Horizon, ...common: ConstructorParameters<typeof Replicator>) {
    super(...common);
    const [model] = common;
    const { seed, length, warmup, replications, budget } = model.run;
    const isContinuous = "continuous" in horizon && horizon.continuous;
    const unit = unitOfTime(model.scenario);
    this.pairing = pairing;
    this.kind = JSON.stringify([horizon.type, isContinuous, lengthOfPass(model), unit, seed, warmup, replications]);
    this.budget = budget;
    this.canExtend = lengthOfPass(model) === undefined;
    this.isFree = length === undefined && horizon.type !== "replay";
  }

  override async run(...asked: Stage): Promise<Run> {
    const [stage, label, size, effort, extras] = asked;
    if (label !== "simulating" || !this.isFree) return super.run(...asked);
    this.latestMain = asked;
    const own = { ...size, stage };
    const cost = (other: RunSize): number => (effort * size.replications * timeOf(other)) / timeOf(size);
    const { stage: _, ...agreed } = await this.agree(stage, own, cost, LEAST_SHARE, this.budget - this.effort);
    return super.run(stage, label, agreed, cost(agreed) / agreed.replications, extras);
  }

  /** The planned `run`; or a larger one in its place, if the plan of another point went on to that. */
  async inStep(run: Run): Promise<Run> {
    if (!this.latestMain || run.stoppedAt !== undefined) {
      await this.pairing.meet(LAST_MEETING);
      return run;
    }
    const [stage, label, , , extras] = this.latestMain;
    const own = { ...run.size, stage };
    const afresh = (size: RunSize): number => (run.effort * timeOf(size)) / timeOf(own);
    const continues = (size: StagedSize): boolean =>
      this.canExtend && isSame({ ...size, replications: own.replications }, own);
    const cost = (size: StagedSize): number => afresh(size) + (isSame(size, own) || continues(size) ? 0 : run.effort);
    const common = await this.agree(LAST_MEETING, own, cost, 1, run.effort + this.budget - this.effort);
    if (isSame(common, own)) return run;
    if (continues(common)) return this.extend(stage, common.replications, extras);
    const { stage: name, ...agreed } = common;
    return super.run(name, label, agreed, afresh(agreed) / agreed.replications, extras);
  }

  /** The shared size, if it has at least `share` of the point's `own` and is affordable; else its own. */
  private async agree(
    meeting: string,
    own: StagedSize,
    cost: Offer["cost"],
    share: number,
    affordable: number,
  ): Promise<StagedSize> {
    const most = Math.max(cost(own), Math.min(Math.max(MOST_STRETCH * cost(own), CHEAP_RUN), affordable));
    const accepts = (size: StagedSize): boolean =>
      size.replications * size.length >= share * own.replications * own.length &&
      size.length >= share * own.length &&
      size.warmup >= share * own.warmup &&
      cost(size) <= most;
    const common = await this.pairing.meet(meeting, { size: own, kind: this.kind, cost, accepts });
    return common?.kind === this.kind && accepts(common.size) ? common.size : own;
  }
}

function timeOf({ replications, length, warmup }: RunSize): number {
  return replications * (length + warmup);
}

function isSame(first: StagedSize, second: StagedSize): boolean {
  return (["stage", "replications", "length", "warmup"] as const).every((key) => first[key] === second[key]);
}
