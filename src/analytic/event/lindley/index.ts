/** GI/GI/1 with any times, by solving Lindley's (1952) integral equation numerically. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { refinedLaw, refinedValue } from "../../shared/accuracy.js";
import { derivedLaw, scaledLaw } from "../../shared/laws.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { weightedSum } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { PHASE_CHAIN_COST } from "../costs.js";
import { gapOf, serviceTimeOf } from "../shared/inputs.js";
import type { RandomTime } from "../shared/random-time.js";
import { singleServerResults } from "../shared/results.js";
import { Figures } from "./figures.js";
import { firstCells, type Mesh, refinedMesh } from "./mesh.js";
import { Walk } from "./walk.js";

/** The largest error of a probability, and the largest relative error of a mean or variance. */
const ACCURACY = 1e-6;
/** An error below this share of the mean gap, or of its square, is accepted however small the figure is. */
const NEGLIGIBLE = 1e-12;
/** The meshes, from coarse to fine: the relative error that a cell may have, and the most cells that are added for it. */
const MESHES = [
  { tolerance: 3e-8, added: 40 },
  { tolerance: 1e-9, added: 90 },
  { tolerance: 3e-11, added: 150 },
];
const LEVELS = [...MESHES.keys()];
/** The errors are mostly those of the solutions with fewer terms. */
const RETRY = { overstatement: { moment: 20, probability: 90 } };

export const lindleyEquation: Solver<EventModel> = {
  method: "Lindley's integral equation",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND],
  solve(model, limit) {
    const [gap, service] = [gapOf(model), serviceTimeOf(model)];
    if (!gap || !service || !(gap.mean < Infinity)) return undefined;
    // The methods for special times come first, since they keep more digits and reach further into a tail.
    return solutionOf(model, 3 * PHASE_CHAIN_COST, resultsOf(gap, service, limit));
  },
};

function resultsOf(gap: RandomTime, service: RandomTime, limit: WorkLimit): NamedResults {
  const walk = lazy(() => new Walk(gap, service, limit));
  const first = lazy(() => firstCells(walk()));
  const mesh: (level: number) => Mesh = lazyBy((level: number) => {
    const { tolerance, added } = MESHES[level];
    return refinedMesh(walk(), level > 0 ? mesh(level - 1).cells : first(), tolerance, first().length + added, limit);
  });
  const figures = lazyBy((level: number) => new Figures(walk(), mesh(level)));

  const checked = (figure: Value, scale: number): Value => {
    if (figure.value === Infinity || figure.error <= ACCURACY * scale) return figure;
    throw new Unsolved(
      `Lindley's integral equation could not be solved to an error of ${ACCURACY.toExponential()} for these times`,
    );
  };
  const checkedLaw = (law: Law): Law =>
    derivedLaw((read, kind) => {
      const figure = read(law);
      const floor = (NEGLIGIBLE / ACCURACY) * gap.mean ** (kind === "mean" ? 1 : 2);
      return checked(figure, kind === "probability" ? 1 : Math.max(figure.value, floor));
    });
  const lawOf = (name: "wait" | "delay" | "work" | "idlePeriod"): (() => Law) =>
    lazy(() => {
      const law = refinedLaw(LEVELS, (level) => figures(level)[name](), RETRY);
      return { ...checkedLaw(law), unrefined: () => checkedLaw(law.unrefined?.() ?? law) };
    });
  const [wait, delay, work, idlePeriod] = (["wait", "delay", "work", "idlePeriod"] as const).map(lawOf);
  const cycle = lazy((): Value => {
    const found = refinedValue(LEVELS, (level) => figures(level).cycle(), RETRY);
    return checked(found, found.value);
  });
  const load = service.mean / gap.mean;
  const idle = (): Value => idlePeriod().mean();
  return singleServerResults(1 / gap.mean, load, () => cycle().value, {
    laws: {
      wait,
      delay,
      idlePeriod,
      workFound: () => scaledLaw(wait(), service.speed),
      work: () => scaledLaw(work(), service.speed),
    },
    means: { cycle, idlePeriod: idle, emptyPeriod: idle, busyPeriod: () => weightedSum([[load, cycle()]]) },
  });
}
