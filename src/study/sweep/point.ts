/** Runs one point, and turns its failure into a result that says why. */
import { withReleasedTitle } from "../../released-titles.js";
import { FORMAT, type Point, type Progress, type Result } from "../../result.js";
import type { Instance } from "../../scenario/design/instance.js";
import { ScenarioError } from "../../scenario/error.js";
import type { Model } from "../../scenario/model/model.js";
import { VERSION } from "../../version.js";
import { Interrupted, Unstable } from "../errors.js";
import type { StudyOptions } from "../options.js";
import { overloadedNetwork } from "../result/network-summary.js";

export type Study = (model: Model, options: StudyOptions) => Promise<Result>;

/** The event loop gets a turn after this many points that ran no job. */
const POINTS_BETWEEN_YIELDS = 200;

/** Saves finished points for `--resume`. A `request` is plain data that identifies a point within its study. */
export interface Journal {
  recall(request: unknown): Point | undefined;
  keep(request: unknown, point: Point): void;
}

export interface PointOptions extends StudyOptions {
  /** Keeps the distributions of every point, however many points there are. */
  readonly laws?: boolean;
  /** Called with the model of each valid point, before it is run. */
  readonly onModel?: (model: Model) => void;
  readonly journal?: Journal;
}

export class PointRunner {
  private readonly options: PointOptions;
  /** What went wrong at each point that has an `error`. */
  private readonly errors = new WeakMap<Point, unknown>();
  private jobless = 0;
  /** The points under way of which one side has ended. */
  private readonly underWay = new Map<Instance, Point>();
  private count: Pick<Progress, "done" | "total" | "activity"> = { done: 0, total: 0 };
  private readonly keepsCut: string;

  /** A point that the time limit cuts short gives what it has if its purpose is `keepsCut`. Any other rejects. */
  constructor(options: PointOptions, keepsCut = "point") {
    this.options = options;
    this.keepsCut = keepsCut;
  }

  /** Tells the caller how many points are finished, and what is known of those under way. */
  report(count = this.count): void {
    this.count = count;
    const { size } = this.underWay;
    this.options.onProgress?.({ stage: "points", ...count, ...(size > 0 && { points: [...this.underWay.values()] }) });
  }

  /**
   * Rejects only if stopped. Without `withLaws`, the distributions and the trend are left out: they are most of
   * a result's size.
   * `purpose` tells apart the runs of one point with different studies. With `again`, it is run even if the journal has it.
   */
  async run(instance: Instance, study: Study, withLaws: boolean, purpose = "point", again = false): Promise<Point> {
    const { signal, onModel, journal } = this.options;
    signal?.throwIfAborted();
    if (!(instance.checked instanceof ScenarioError)) onModel?.(instance.checked);
    const request = requestOf(instance, purpose);
    const kept = journal?.recall(request);
    const recalled = again ? undefined : kept;
    const point = Object.assign(recalled ?? (await this.attempt(instance, study, withLaws, purpose)), instance.units);
    if (!kept && !point.error && !point.cutShort) journal?.keep(request, point);
    // A recalled or unstable point may not have awaited any job. A long series of them would block Ctrl-C.
    if ((recalled || !point.stable) && ++this.jobless % POINTS_BETWEEN_YIELDS === 0)
      await new Promise((go) => setTimeout(go));
    return point;
  }

  /** Whether `run` would only recall the point, or say why it is not valid. */
  isFinished(instance: Instance): boolean {
    return instance.checked instanceof ScenarioError || this.options.journal?.recall(requestOf(instance)) !== undefined;
  }

  private async attempt(instance: Instance, study: Study, withLaws: boolean, purpose: string): Promise<Point> {
    const { variant, parameters } = instance;
    let shown: Result | undefined;
    const onProgress = ({ result }: Progress): void => {
      if (!result || result === shown) return;
      shown = result;
      this.underWay.set(instance, { variant, parameters, ...result, ...instance.units });
      this.report();
    };
    const options = { ...this.options, onProgress: this.options.onProgress && onProgress };
    try {
      const { model } = instance;
      const result = await study(withLaws ? model : { ...model, distributions: [] }, options);
      if (!withLaws) delete result.run?.trend;
      return { variant, parameters, ...result };
    } catch (error) {
      if (error instanceof Interrupted && error.result.cutShort && purpose === this.keepsCut)
        return { variant, parameters, ...error.result };
      if (this.options.signal?.aborted) throw error;
      const point = { variant, parameters, ...withoutMeasures(instance), ...explain(error) };
      if (error instanceof Unstable) Object.assign(point, overloadedNetwork(instance.model));
      this.errors.set(point, error);
      return point;
    } finally {
      this.underWay.delete(instance);
    }
  }

  /** If no point could be run, throws the error of one of them, as for a single scenario. */
  requireSomeRan(points: readonly Point[]): void {
    if (!points.every(({ error }) => error !== undefined)) return;
    const mostInformative = points.find(({ error }) => error === "fault") ?? points[0];
    throw (
      this.errors.get(mostInformative) ??
      new ScenarioError([{ cause: mostInformative.reason ?? "no point could be run" }])
    );
  }
}

/** Its digest is the point's key in a resume file, so its form must not change. */
function requestOf({ variant, parameters, scenario }: Instance, purpose = "point"): unknown {
  return [purpose, variant, parameters, withReleasedTitle(scenario)];
}

export function withoutMeasures({ checked, scenario }: Instance): Result {
  return {
    format: FORMAT,
    version: VERSION,
    scenario: checked instanceof ScenarioError ? scenario : { ...checked.scenario },
    load: null,
    stable: false,
    run: null,
    measures: {},
    checks: {},
    distributions: {},
    verdict: "unchecked",
    complete: false,
    warnings: [],
  };
}

function explain(error: unknown): Partial<Point> {
  if (error instanceof Unstable) return { load: error.load, reason: error.message, warnings: error.warnings };
  if (error instanceof ScenarioError) {
    const reasons = error.problems.map(({ key, cause, remedy }) =>
      `${key ? `${key}: ` : ""}${cause}. ${remedy ?? ""}`.trim(),
    );
    return { error: "bad-input", reason: reasons.join(" ") };
  }
  return { error: "fault", reason: `internal error: ${error instanceof Error ? error.message : String(error)}` };
}
