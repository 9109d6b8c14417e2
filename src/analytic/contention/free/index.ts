/** Free access: newcomers join whichever node is served next. Moments come from linear systems. */

import { lazy } from "../../../numerics/lazy.js";
import { type Pmf, scaled, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { afterGateWait, multiplicity, type RequestType, requestTypesOf, rootSlotOf } from "../request-types.js";
import { type ChannelResults, checkBalance, normalisedLaw } from "../results.js";
import { type ChannelAccess, spacingOf } from "../schedule.js";
import { type CountByPhase, type PhasedTraffic, sumOverPhases } from "../traffic.js";
import type { TreeShape } from "../tree/index.js";
import { costOfLaws, LawExpansion, mixOverSenders } from "./expansions.js";
import { incrementalLaw } from "./incremental-law.js";
import { steadyState } from "./steady-state.js";

const BREADTH_FIRST =
  "under free access, a breadth-first node gets newcomers that depend on the whole list of nodes, which no exact method here follows";

export function freeAccess(
  traffic: PhasedTraffic,
  rate: number,
  { branches, order }: TreeShape,
  access: Extract<ChannelAccess, { mechanism: "gated" | "free" }>,
  limit: WorkLimit,
): ChannelResults | string {
  // With independent arrivals the order only permutes the slots of a tree.
  if (order === "breadth-first" && traffic.phases > 1) return BREADTH_FIRST;
  const { length, distance } = spacingOf(access);
  const state = lazy(() => steadyState(traffic, branches, access, limit));
  const series = lazy(() => new LawExpansion(state().tree, limit));
  const weightOf = ({ contenders }: RequestType): number => total(contenders.map(total));
  const requests = lazy((): RequestType[] => {
    const { rootTypes, nodes, slotsPerRoot } = state();
    const attemptSlots = [...rootTypes.map((root) => rootSlotOf(root, traffic)), { gap: distance, present: nodes }];
    const types = requestTypesOf(traffic, attemptSlots, limit);
    const perRoot = total(types.map((type) => multiplicity(type) * weightOf(type)));
    checkBalance(perRoot, rate * slotsPerRoot);
    return types.map((type) => ({ ...type, contenders: type.contenders.map((count) => scaled(count, 1 / perRoot)) }));
  });

  /** The law of the gate wait plus 1 plus `stride` times the slots that follow the first. */
  const lawOf = (types: readonly RequestType[], part: "subtree" | "remaining", stride: number): Law => {
    const { moments, relativeError, dropped } = state();
    const raw = lazy(() => rawMoments(types, (senders) => mixOverSenders(moments[part](), senders, 3), stride));
    const masses = (terms: number): Pmf => {
      const later = types.map(({ contenders }) => mixOverSenders(series()[part](terms), contenders, terms));
      return afterGateWait(types, later, (k) => 1 + stride * k, limit);
    };
    const mean = (): Value => rounded(1 + raw().mean, relativeError);
    const variance = (): Value => ({ value: raw().square - raw().mean ** 2, error: 3 * relativeError * raw().square });
    return incrementalLaw(
      { masses, stride, cost: (terms) => costOfLaws(state().tree, terms), mean, variance, relativeError, dropped },
      limit,
    );
  };
  const atOnce = (contenders: CountByPhase, weight: number): RequestType => ({
    gateWait: 0,
    andShorter: false,
    contenders: contenders.map((count) => scaled(count, weight)),
  });
  const gateWait = lazy(() => {
    const masses = afterGateWait(
      requests(),
      requests().map((type) => Float64Array.of(weightOf(type))),
      () => 0,
      limit,
    );
    return normalisedLaw(masses, { dropped: state().dropped, max: distance === length ? length - 1 : undefined });
  });
  const nonEmpty = (): CountByPhase => state().roots.map((count) => count.slice().fill(0, 0, 1));
  const trees = (): number => total(nonEmpty().map(total));
  const perSlot = (perRoot: number): Value => rounded(perRoot / state().slotsPerRoot, state().relativeError);
  return {
    little: { gives: "counts", throughput: () => rounded(rate) },
    reason: BREADTH_FIRST,
    laws: {
      gateWait,
      wait: gateWait,
      atGate: () => normalisedLaw(sumOverPhases(state().roots, limit), { dropped: state().dropped, weight: 1 }),
      treeLength: () => lawOf([atOnce(nonEmpty(), 1 / trees())], "subtree", 1),
      ...(order === "depth-first" && {
        delay: () => lawOf(requests(), "remaining", distance),
        service: () =>
          lawOf(
            requests().map((type) => atOnce(type.contenders, multiplicity(type))),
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
  types: readonly RequestType[],
  expand: (senders: CountByPhase) => Float64Array,
  stride: number,
): { mean: number; square: number } {
  const sums = { mean: 0, square: 0 };
  for (const type of types) {
    const [weight, slots, pairs] = expand(type.contenders);
    const { gateWait, andShorter } = type;
    const [wait, waitSquared] = andShorter
      ? [gateWait / 2, (gateWait * (2 * gateWait + 1)) / 6]
      : [gateWait, gateWait ** 2];
    sums.mean += multiplicity(type) * (weight * wait + stride * slots);
    sums.square +=
      multiplicity(type) * (weight * waitSquared + 2 * wait * stride * slots + stride ** 2 * (2 * pairs + slots));
  }
  return sums;
}
