import { distribution } from "../../../distributions/index.js";
import type { MatrixRows } from "../../../scenario/model/model.js";
import type { Variates } from "../../random/variates.js";
import type { ReplicationContext } from "../context.js";
import { timeDraws } from "../draws.js";
import { StateDependentValue } from "../state-dependent.js";
import type { EventStationView } from "../station-view.js";
import { FiniteSource, FiniteSourceIntensity } from "./finite.js";
import { type Exits, ModulatedSource } from "./modulated.js";
import { PeriodicSource } from "./periodic.js";
import { EventRenewalSource } from "./renewal.js";
import type { EventArrivalSource } from "./source.js";
import { type Intensity, StateDependentPoissonSource } from "./state-dependent-poisson.js";
import { TraceSource } from "./trace.js";

class StateDependentRate extends StateDependentValue implements Intensity {
  of({ present }: EventStationView): number {
    return this.at(present);
  }
}

export function eventSourceOf(context: ReplicationContext): EventArrivalSource {
  const { arrivals } = context.model;
  const gaps = (mean: number): Variates => context.tickStreams.times("arrivals", { dist: "exponential", mean });
  switch (arrivals.process) {
    case "renewal":
      return new EventRenewalSource(timeDraws(context, "arrivals", arrivals.interarrival));
    case "poisson": {
      const { rate } = arrivals;
      if (typeof rate === "number") return new EventRenewalSource(gaps(1 / rate));
      return new StateDependentPoissonSource(
        context.cache.once("rate", () => new StateDependentRate("arrivals.rate", rate)),
        gaps(1),
      );
    }
    case "modulated":
      return new ModulatedSource(
        context.cache.once("exits", () => exitsOf(arrivals.switching, arrivals.rates, context)),
        gaps(1),
      );
    case "finite": {
      const { sources, idle, excluding } = arrivals;
      if (excluding === "system") return new FiniteSource(sources, context.tickStreams.times("arrivals", idle));
      return new StateDependentPoissonSource(
        new FiniteSourceIntensity(sources, 1 / distribution(idle).mean, excluding === "serving"),
        gaps(1),
      );
    }
    case "periodic":
      return new PeriodicSource(
        arrivals.sources,
        context.inTicks(arrivals.period),
        context.tickStreams.uniforms("arrivals"),
      );
    case "per-class":
      throw new Error("one source cannot stand for the streams of several classes");
    case "trace":
      return new TraceSource(arrivals, context);
  }
}

export function exitsOf(switching: MatrixRows, rates: readonly number[], { streams }: ReplicationContext): Exits[] {
  return switching.map((row, state) => {
    const ways = row.with(state, rates[state]);
    return { rate: ways.reduce((sum, rate) => sum + rate, 0), targets: streams.choices(`state ${state}`, ways) };
  });
}
