/** Product form is the steady state of a closed network only if the network forgets how it started. */
import { hasDensity } from "../../../distributions/spec.js";
import { streamOf } from "../../../scenario/model/classes.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import type { Chain } from "../traffic/index.js";
import type { Centre } from "./centres.js";

/** What lets the customers of one chain lose their place among the others. */
interface View {
  /** Some time of theirs has a density. */
  readonly drifts: boolean;
  /** They rest, or are somewhere served side by side. */
  readonly canBePassed: boolean;
  /** Chance sends them different ways, and no stack puts them back in their order. */
  readonly shuffles: boolean;
  /** They can all queue at one station and at one point of their route, from wherever they are. */
  readonly gathers: boolean;
}

/** Why that is not certain for these chains, which are given by their index and visit only these centres. */
export function keepsItsStart(
  model: NetworkModel,
  chains: ReadonlyMap<number, Chain>,
  centres: readonly Centre[],
): string | undefined {
  const views = [...chains].map(([source, chain]) => viewOf(model, source, chain, centres));
  const customers = [...chains.values()].reduce((sum, { sources }) => sum + sources, 0);
  if (!views.every(({ drifts }) => drifts) && customers > 1)
    return "closed customers whose times all have atoms may keep in step, so product form need not hold";
  const confined = views.filter(({ canBePassed }) => !canBePassed);
  if (confined.every(({ shuffles }) => shuffles) || (confined.length === 1 && confined[0].gathers)) return undefined;
  return "closed customers who cannot overtake each other keep their order, so product form need not hold";
}

function viewOf(
  model: NetworkModel,
  source: number,
  { idle, shares, circulates, flows }: Chain,
  centres: readonly Centre[],
): View {
  const stops = centres.flatMap((centre) => {
    const own = centre.visitors.filter((visitor) => visitor.source === source && visitor.meanWork > 0);
    return own.length > 0 ? [{ centre, own, isLifo: centre.model.queue.discipline === "lifo" }] : [];
  });
  const arrivals = streamOf(
    model,
    shares.findIndex((share) => share > 0),
  )?.arrivals;
  const restsAtRandom = idle > 0 && arrivals?.process === "finite" && hasDensity(arrivals.idle);
  const isFraction = (count: number): boolean => Math.abs(count - Math.round(count)) > 1e-9;
  const byChance = flows.some(({ rate }) => isFraction(rate));
  return {
    drifts: restsAtRandom || stops.some(({ own }) => own.some(({ work }) => hasDensity(work))),
    canBePassed:
      idle > 0 ||
      stops.some(
        ({ centre, isLifo }) =>
          centre.order === "at-once" || (!isLifo && centre.replicas * centre.model.server.count > 1),
      ),
    shuffles: byChance && !stops.some(({ isLifo }) => isLifo),
    gathers:
      (stops.length > 1 || !stops[0]?.isLifo) &&
      stops.some(({ own }) => own.length === 1 && (circulates || own[0].visits < 1 + 1e-9 || isOneRoute(model))),
  };
}

function isOneRoute({ paths }: NetworkModel): boolean {
  return paths.every(([step, second]) => !second && step.type === "route");
}
