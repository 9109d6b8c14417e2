import { distribution } from "../../../distributions/index.js";
import type { MatrixRows } from "../../../scenario/model/model.js";
import { BySystem } from "../by-system.js";
import { draws } from "../draws.js";
import type { Station } from "../station.js";
import type { Supply } from "../supply.js";
import { GateIntensity, Population } from "./finite.js";
import { type Exits, ModulatedSource } from "./modulated.js";
import { type Intensity, PacedSource } from "./paced.js";
import { PeriodicSource } from "./periodic.js";
import { RenewalSource } from "./renewal.js";
import type { Source } from "./source.js";
import { TraceSource } from "./trace.js";

class RateBySystem extends BySystem implements Intensity {
  of({ present }: Station): number {
    return this.at(present);
  }
}

export function sourceOf(supply: Supply): Source {
  const { arrivals } = supply.model;
  const gaps = (mean: number): ReturnType<Supply["times"]> => supply.times("arrivals", { dist: "exponential", mean });
  switch (arrivals.process) {
    case "renewal":
      return new RenewalSource(draws(supply, "arrivals", arrivals.interarrival));
    case "poisson": {
      const { rate } = arrivals;
      if (typeof rate === "number") return new RenewalSource(gaps(1 / rate));
      return new PacedSource(
        supply.once("rate", () => new RateBySystem("arrivals.rate", rate)),
        gaps(1),
      );
    }
    case "modulated":
      return new ModulatedSource(
        supply.once("exits", () => exitsOf(arrivals.switching, arrivals.rates, supply)),
        gaps(1),
      );
    case "finite": {
      const { sources, idle, excluding } = arrivals;
      if (excluding === "system") return new Population(sources, supply.times("arrivals", idle));
      return new PacedSource(new GateIntensity(sources, 1 / distribution(idle).mean, excluding === "serving"), gaps(1));
    }
    case "periodic":
      return new PeriodicSource(arrivals.sources, supply.inTicks(arrivals.period), supply.uniforms("arrivals"));
    case "trace":
      return new TraceSource(arrivals, supply);
  }
}

export function exitsOf(switching: MatrixRows, rates: readonly number[], { streams }: Supply): Exits[] {
  return switching.map((row, state) => {
    const ways = row.with(state, rates[state]);
    return { rate: ways.reduce((sum, rate) => sum + rate, 0), targets: streams.choices(`state ${state}`, ways) };
  });
}
