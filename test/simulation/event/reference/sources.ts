/** The arrival processes. Each says when its next arrivals are due. */
import { distribution } from "../../../../src/distributions/index.js";
import { evaluate } from "../../../../src/scenario/expression/formula.js";
import type { EventProcess, TraceArrivals } from "../../../../src/scenario/model/model.js";
import type { Draws } from "./draws.js";
import type { Clock, Due } from "./time.js";

export interface Source {
  pending(): Due[];
  /** The arrival that was `due` takes place. `customer` is the number of its last member. */
  advance(due: Due, customer: number): void;
  pass?(duration: number): void;
  /** Everybody who came in one arrival has left. */
  groupLeft?(): void;
}

export interface Surroundings {
  readonly clock: Clock;
  readonly draws: Draws;
  /** What follows the name of each of its streams: a space and the name of its class, or nothing. */
  readonly suffix: string;
  /** The customers of all classes who are present, and those from this source who are present and in service. */
  counts(): { system: number; own: number; ownServing: number };
}

const EXPONENTIAL = { dist: "exponential", mean: 1 } as const;

export function sourceOf(arrivals: EventProcess | TraceArrivals, around: Surroundings): Source {
  const { clock, draws, suffix, counts } = around;
  const stream = `arrivals${suffix}`;
  switch (arrivals.process) {
    case "renewal":
      return byGaps(clock, (customer) => draws.time(stream, arrivals.interarrival, customer));
    case "poisson":
      return byRate(around, () => evaluate(arrivals.rate, () => counts().system));
    case "modulated": {
      let state = 0;
      // A state ends with an arrival, which leads back to itself, or with a switch.
      return byGaps(clock, () => {
        for (let gap = 0; ; ) {
          const exits = arrivals.switching[state].with(state, arrivals.rates[state]);
          gap += draws.time(stream, EXPONENTIAL) / exits.reduce((total, rate) => total + rate);
          const before = state;
          state = draws.choice(`state ${state}${suffix}`, exits);
          if (state === before) return gap;
        }
      });
    }
    case "finite": {
      const { sources, idle, excluding } = arrivals;
      if (excluding !== "system") {
        return byRate(around, () => {
          const { own, ownServing } = counts();
          return own >= sources ? 0 : (sources - (excluding === "serving" ? ownServing : 0)) / distribution(idle).mean;
        });
      }
      const rest = (): Due => clock.after(draws.time(stream, idle));
      const resting = Array.from({ length: sources }, rest);
      return {
        pending: () => resting,
        advance: (due) => resting.splice(resting.indexOf(due), 1),
        groupLeft: () => resting.push(rest()),
      };
    }
    case "periodic": {
      // Each arrival schedules the next one, whichever source that comes from.
      const times = Array.from({ length: arrivals.sources }, () => arrivals.period * draws.uniform(stream));
      times.sort((a, b) => a - b);
      return byGaps(clock, () => {
        times.push(times[0] + arrivals.period);
        return times.shift() - clock.now;
      });
    }
    case "trace": {
      const rows = Array.from(arrivals.times, (time) => clock.after(time / arrivals.ticksPerUnit));
      return { pending: () => rows.slice(0, 1), advance: () => rows.shift() };
    }
  }
}

function byGaps(clock: Clock, gapAfter: (customer: number) => number): Source {
  let next = clock.after(gapAfter(0));
  return {
    pending: () => [next],
    advance(_due, customer) {
      next = clock.after(gapAfter(customer));
    },
  };
}

/** An exponential amount of mean 1 is used up at the present rate. */
function byRate({ clock, draws, suffix }: Surroundings, rate: () => number): Source {
  const draw = (): number => draws.time(`arrivals${suffix}`, EXPONENTIAL);
  let rest = draw();
  return {
    pending: () => [{ time: clock.now + rest / rate(), order: 0 }],
    advance() {
      rest = draw();
    },
    pass(duration) {
      rest -= rate() * duration;
    },
  };
}
