import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { addUp } from "../../../scenario/add-up.js";
import type { Formula } from "../../../scenario/expression/formula.js";
import { memoised } from "../../../scenario/memoised.js";
import type { EventProcess, MatrixRows, TraceArrivals } from "../../../scenario/model/model.js";
import type { ArrivalControl } from "../../controls/event.js";
import type { Variates } from "../../random/variates.js";
import { ScheduledPoissonSource, ScheduledValue } from "../../schedule/changing.js";
import type { KernelContext } from "../context.js";
import type { ClassCounts } from "../meters/class-counts.js";
import { timeDraws } from "../time/draws.js";
import { FiniteSource, FiniteSourceIntensity, startingSpan } from "./finite.js";
import { type Exits, ModulatedSource } from "./modulated.js";
import { PeriodicSource } from "./periodic.js";
import { EventRenewalSource } from "./renewal.js";
import type { EventArrivalSource } from "./source.js";
import { StateDependentValue } from "./state-dependent.js";
import { type Intensity, type Population, StateDependentPoissonSource } from "./state-dependent-poisson.js";
import { TraceSource } from "./trace.js";

class StateDependentRate implements Intensity {
  private readonly rate: Pick<StateDependentValue, "at">;

  constructor(rate: Pick<StateDependentValue, "at">) {
    this.rate = rate;
  }

  of({ present }: Population): number {
    return this.rate.at(present);
  }
}

const areNumbers = memoised((rates: readonly Formula[]) => rates.every((rate) => typeof rate === "number"));

/** A stream without arrivals, for a class that a rate of 0 switches off. */
const SILENT: EventArrivalSource = { begin: () => undefined, advance: () => undefined };

/** The class of a stream that has one of its own. */
export interface OwnClass {
  readonly index: number;
  /** Asked for only by a source that counts its own customers. */
  counts(): ClassCounts;
}

export function eventSourceOf(
  context: KernelContext,
  arrivals: EventProcess | TraceArrivals,
  own?: OwnClass,
  control?: ArrivalControl,
): EventArrivalSource {
  const { cache, tickStreams } = context;
  const name = context.streamName("arrivals", own?.index);
  const drawn = (law: DistributionSpec): Pick<Variates, "next"> => {
    const times = tickStreams.times(name, law);
    return control?.ofGaps(times, law, context.ticks, own?.index ?? 0) ?? times;
  };
  const gaps = (mean: number): Pick<Variates, "next"> => drawn({ dist: "exponential", mean });
  switch (arrivals.process) {
    case "renewal": {
      const law = arrivals.interarrival;
      return new EventRenewalSource(law.dist === "varying" ? timeDraws(context, name, law) : drawn(law));
    }
    case "poisson": {
      const { rate } = arrivals;
      const { now } = context.recorders;
      const rates = arrivals.scheduled?.rate;
      if (rates && areNumbers(rates)) return new ScheduledPoissonSource(now, rates as number[], gaps(1));
      if (!rates && typeof rate === "number") return rate === 0 ? SILENT : new EventRenewalSource(gaps(1 / rate));
      const key = own ? `arrivals.classes.${context.model.classes?.names[own.index]}.rate` : "arrivals.rate";
      const value = cache.once(key, () =>
        rates ? new ScheduledValue(now, key, (interval) => rates[interval]) : new StateDependentValue(key, rate),
      );
      return new StateDependentPoissonSource(new StateDependentRate(value), gaps(1));
    }
    case "modulated":
      return new ModulatedSource(
        cache.once(`exits ${name}`, () => exitsOf(arrivals.switching, arrivals.rates, context, own?.index)),
        gaps(1),
      );
    case "finite": {
      const { sources, idle, excluding } = arrivals;
      if (excluding === "system") {
        const span = context.recorders.isSteadyState ? startingSpan(idle) * context.ticks : 0;
        if (span === 0) return new FiniteSource(sources, drawn(idle));
        const phases = tickStreams.uniforms(`${name} phases`);
        return new FiniteSource(sources, drawn(idle), { next: () => span * phases.next() });
      }
      const rate = 1 / distribution(idle).mean;
      const intensity = new FiniteSourceIntensity(sources, rate, excluding === "serving", own?.counts(), own?.index);
      return new StateDependentPoissonSource(intensity, gaps(1));
    }
    case "periodic":
      return new PeriodicSource(arrivals.sources, context.inTicks(arrivals.period), tickStreams.uniforms(name));
    case "trace":
      return new TraceSource(arrivals, context);
  }
}

export function exitsOf(
  switching: MatrixRows,
  rates: readonly number[],
  context: KernelContext,
  classIndex?: number,
): Exits[] {
  return switching.map((row, state) => {
    const ways = row.with(state, rates[state]);
    const targets = context.streams.choices(context.streamName(`state ${state}`, classIndex), ways);
    return { rate: addUp(ways), targets };
  });
}
