/** Free access: newcomers join whichever node is served next. Moments come from linear systems. */

import { lazy } from "../../../numerics/lazy.js";
import { type Pmf, scaled, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { afterGateWait, type Cohort, cohortsOf, intakeOf, multiplicity } from "../cohorts.js";
import { type ChannelResults, checkBalance, normalised } from "../results.js";
import { type Channel, spacingOf } from "../schedule.js";
import { anyPhase, type ByPhase, type Traffic } from "../traffic.js";
import type { Shape } from "../tree/index.js";
import { Laws, mixed } from "./expansions.js";
import { growingLaw } from "./growing-law.js";
import { steadyState } from "./steady-state.js";

const BREADTH_FIRST =
  "under free access, a breadth-first node gets newcomers that depend on the whole list of nodes, which no exact method here follows";

export function freeAccess(
  traffic: Traffic,
  rate: number,
  { branches, order }: Shape,
  access: Extract<Channel, { mechanism: "gated" | "free" }>,
  limit: WorkLimit,
): ChannelResults | string {
  // With independent arrivals the order only permutes the slots of a tree.
  if (order === "breadth-first" && traffic.phases > 1) return BREADTH_FIRST;
  const { length, distance } = spacingOf(access);
  const state = lazy(() => steadyState(traffic, branches, access, limit));
  const series = lazy(() => new Laws(state().tree, limit));
  const weightOf = ({ rivals }: Cohort): number => total(rivals.map(total));
  const requests = lazy((): Cohort[] => {
    const { openings, nodes, slotsPerRoot } = state();
    const intakes = [...openings.map((opening) => intakeOf(opening, traffic)), { gap: distance, present: nodes }];
    const cohorts = cohortsOf(traffic, intakes, limit);
    const perRoot = total(cohorts.map((cohort) => multiplicity(cohort) * weightOf(cohort)));
    checkBalance(perRoot, rate * slotsPerRoot);
    return cohorts.map((cohort) => ({ ...cohort, rivals: cohort.rivals.map((count) => scaled(count, 1 / perRoot)) }));
  });

  /** The law of the gate wait plus 1 plus `stride` times the slots that follow the first. */
  const lawOf = (cohorts: readonly Cohort[], part: "subtree" | "remaining", stride: number): Law => {
    const { moments, relativeError, dropped } = state();
    const raw = lazy(() => rawMoments(cohorts, (senders) => mixed(moments[part](), senders, 3), stride));
    const masses = (terms: number): Pmf => {
      const later = cohorts.map(({ rivals }) => mixed(series()[part](terms), rivals, terms));
      return afterGateWait(cohorts, later, (k) => 1 + stride * k, limit);
    };
    const mean = (): Value => rounded(1 + raw().mean, relativeError);
    const variance = (): Value => ({ value: raw().square - raw().mean ** 2, error: 3 * relativeError * raw().square });
    return growingLaw(
      { masses, stride, cost: (terms) => series().cost(terms), mean, variance, relativeError, dropped },
      limit,
    );
  };
  const atOnce = (rivals: ByPhase, weight: number): Cohort => ({
    gateWait: 0,
    orLess: false,
    rivals: rivals.map((count) => scaled(count, weight)),
  });
  const gateWait = lazy(() => {
    const masses = afterGateWait(
      requests(),
      requests().map((cohort) => Float64Array.of(weightOf(cohort))),
      () => 0,
      limit,
    );
    return normalised(masses, { dropped: state().dropped, max: distance === length ? length - 1 : undefined });
  });
  const nonEmpty = (): ByPhase => state().roots.map((count) => count.slice().fill(0, 0, 1));
  const trees = (): number => total(nonEmpty().map(total));
  const perSlot = (perRoot: number): Value => rounded(perRoot / state().slotsPerRoot, state().relativeError);
  return {
    little: { gives: "counts", throughput: () => rounded(rate) },
    reason: BREADTH_FIRST,
    laws: {
      gateWait,
      wait: gateWait,
      atGate: () => normalised(anyPhase(state().roots, limit), { dropped: state().dropped, weight: 1 }),
      treeLength: () => lawOf([atOnce(nonEmpty(), 1 / trees())], "subtree", 1),
      ...(order === "depth-first" && {
        delay: () => lawOf(requests(), "remaining", distance),
        service: () =>
          lawOf(
            requests().map((cohort) => atOnce(cohort.rivals, multiplicity(cohort))),
            "remaining",
            1,
          ),
      }),
    },
    scalars: {
      treeRate: () => perSlot(trees()),
      utilisation: () => perSlot(trees() + total(state().nodes.map(total))),
    },
  };
}

/** Two moments of the gate wait plus `stride` × X. `expand` gives the weighted means of 1, X and X (X - 1) / 2. */
function rawMoments(
  cohorts: readonly Cohort[],
  expand: (senders: ByPhase) => Float64Array,
  stride: number,
): { mean: number; square: number } {
  const sums = { mean: 0, square: 0 };
  for (const cohort of cohorts) {
    const [weight, slots, pairs] = expand(cohort.rivals);
    const { gateWait, orLess } = cohort;
    const [wait, waitSquared] = orLess
      ? [gateWait / 2, (gateWait * (2 * gateWait + 1)) / 6]
      : [gateWait, gateWait ** 2];
    sums.mean += multiplicity(cohort) * (weight * wait + stride * slots);
    sums.square +=
      multiplicity(cohort) * (weight * waitSquared + 2 * wait * stride * slots + stride ** 2 * (2 * pairs + slots));
  }
  return sums;
}
