/** Runs a baseline and the points that are compared with it. */
import type { Result } from "../../result.js";
import type { Comparison } from "../../scenario/design/baseline.js";
import { unitOfTime } from "../../scenario/expression/units.js";
import { forEachLimited } from "../dispatch.js";
import { Interrupted } from "../errors.js";
import type { Run } from "../run.js";
import type { Study } from "../sweep/point.js";
import { SizeMeetings } from "./common-size.js";
import { differencesOf, type Studied } from "./differences.js";
import type { PairedOptions, Pairing } from "./paired-replicator.js";

/** This many points, the baseline among them, run side by side and choose a size. Later ones can only adopt it. */
const SIDE_BY_SIDE = 8;

/** What a comparison needs of its sweep. */
export interface ComparedSweep {
  readonly study: Study;
  /** How many points may be under way. */
  concurrency(): number;
  /** Whether `--resume` has the point, or there is nothing to run. */
  isFinished(index: number): boolean;
  /** With `again`, the point is run even if it is finished. */
  run(index: number, study: Study, again?: boolean): Promise<void>;
}

export function runComparisons(comparisons: readonly Comparison[], sweep: ComparedSweep): Promise<void> {
  const compared = comparisons.reduce(
    (sum, { baseline, others }) => sum + (baseline === undefined ? 0 : others.length),
    0,
  );
  const concurrency = (): number => Math.ceil(sweep.concurrency() / (1 + comparisons[0].others.length));
  return forEachLimited(comparisons, concurrency, (comparison) => runComparison(comparison, sweep, compared));
}

/** `compared` is the number of points in the whole sweep that are compared with a baseline. */
async function runComparison({ baseline, others }: Comparison, sweep: ComparedSweep, compared: number): Promise<void> {
  if (baseline === undefined || [baseline, ...others].every(sweep.isFinished)) {
    const study = baseline === undefined ? uncompared(sweep.study) : sweep.study;
    const all = baseline === undefined ? others : [baseline, ...others];
    return forEachLimited(all, sweep.concurrency, (index) => sweep.run(index, study));
  }
  const first = [baseline, ...others.slice(0, SIDE_BY_SIDE - 1)];
  const meetings = new SizeMeetings(first.length);
  let announce: (studied?: Studied) => void = () => {};
  const reference = new Promise<Studied | undefined>((resolve) => {
    announce = resolve;
  });

  const studyAt =
    (place: number): Study =>
    async (model, options) => {
      let run: Run | undefined;
      const pairing: Pairing = {
        async meet(meeting, offer) {
          const outcome = await meetings.attend(meeting, place, offer);
          options.signal?.throwIfAborted();
          return outcome;
        },
        onRun(own) {
          run = own;
        },
      };
      const paired: PairedOptions = { ...options, pairing };
      const result = await sweep
        .study(model, paired)
        .catch(whatItHas)
        .finally(() => meetings.leave(place));
      if (place === 0) {
        announce({ result, run });
        return { ...result, baseline: true };
      }
      const found = await reference;
      if (!found) options.signal?.throwIfAborted();
      if (!found) return withWarning(result, "It is not compared, since its baseline is unstable or could not be run.");
      if (unitOfTime(result.scenario) !== unitOfTime(found.result.scenario))
        return withWarning(result, "It is not compared, since its unit differs from that of the baseline.");
      const differences = differencesOf({ result, run }, found, model.run.confidence, compared);
      return { ...result, differences, ...(found.result.cutShort && { cutShort: true, complete: false }) };
    };

  // A resume file has no replications, and the shared size depends on all of these points. So they are run as a whole.
  await Promise.all(
    first.map((index, place) =>
      sweep.run(index, studyAt(place), true).finally(() => {
        meetings.leave(place);
        if (place === 0) announce();
      }),
    ),
  );
  await forEachLimited(others.slice(SIDE_BY_SIDE - 1), sweep.concurrency, (index) =>
    sweep.run(index, studyAt(first.length)),
  );
}

/** A point that the time limit has cut short is compared as far as it got. */
function whatItHas(error: unknown): Result {
  if (error instanceof Interrupted && error.result.cutShort) return error.result;
  throw error;
}

function uncompared(study: Study): Study {
  const warning = "It is not compared, since the baseline has no point with the same swept values.";
  return async (model, options) => withWarning(await study(model, options), warning);
}

function withWarning(result: Result, warning: string): Result {
  return { ...result, warnings: [...result.warnings, warning] };
}
