/** The figures of a network's chain, end to end and at each station, for all customers or for a class. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { proportions, total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { sourceCount } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import { replicaCount } from "../../../scenario/model/network.js";
import { TINY } from "../../event/shared/real-laws.js";
import { constantLaw, pmfLaw } from "../../shared/laws.js";
import { type ByName, type NamedResults, namedSolution } from "../../shared/solution.js";
import { EXACT_ZERO, ratio, rounded } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { eventNumber, type NetworkEvent } from "./events.js";
import type { Layout } from "./layout.js";
import { COUNTS, type Marginals } from "./marginals.js";

const ROUNDING = 1e-10;
const FAILURES: readonly NetworkEvent[] = ["loss", "abandonment", "timeouts"];

export interface Solved {
  readonly layout: Layout;
  readonly marginals: Marginals;
  /** By `eventNumber`. */
  readonly rates: Float64Array;
  /** A bound on the share of time that is left out. */
  readonly cutOff: number;
}

/** A class, or `undefined` for all customers. */
type Who = number | undefined;

export class NetworkResults {
  /** The chain is `solved` only for a figure that it gives. */
  constructor(
    private readonly model: NetworkModel,
    private readonly solved: () => Solved,
  ) {}

  private readonly blocks = lazy(() => hasAny(this.model, "block"));

  solution(cost: number): Solution {
    const of = lazyBy(
      ({ station, class: who }: Quantity | Scalar) =>
        namedSolution(cost, station === undefined ? this.endToEnd(who) : this.atStation(station, who)),
      ({ station, class: who }) => `${station},${who}`,
    );
    return {
      cost,
      law: (quantity) => of(quantity).law?.(quantity),
      moment: (quantity, which) => of(quantity).moment?.(quantity, which),
      scalar: (scalar) => of(scalar).scalar?.(scalar),
    };
  }

  private endToEnd(who: Who): NamedResults {
    const { model } = this;
    const share =
      (possible: boolean, ...events: NetworkEvent[]) =>
      () =>
        possible ? this.per(this.rate(events, who), this.rate(["served", ...FAILURES], who)) : EXACT_ZERO;
    const [refuses, reneges, expires] = [
      hasAny(model, "capacity", "balking"),
      hasAny(model, "patience"),
      hasAny(model, "timeout"),
    ];
    const system = (): Law => this.lawOf(this.ofClass(this.solved().marginals.system, who).masses, sourceCount(model));
    const delay = (): Value => {
      if (this.rate(["late"], who).value > 0)
        throw new Unsolved(
          "Little's law does not give it, since some customers fail after they have spent time in the network",
        );
      return this.per(system().mean(), this.rate(["served"], who));
    };
    return {
      laws: { system },
      means: { delay },
      scalars: {
        throughput: () => this.rate(["served"], who),
        failure: share(refuses || reneges || expires, ...FAILURES),
        loss: share(refuses, "loss"),
        abandonment: share(reneges, "abandonment"),
        timeouts: share(expires, "timeouts"),
      },
    };
  }

  private atStation(index: number, who: Who): NamedResults {
    const station = this.model.stations[index];
    const { queue, server } = station;
    const servers = server.count * replicaCount(station);
    const nobodyWaits =
      server.count === Infinity || queue.discipline === "sharing" || (queue.capacity === 0 && !server.failures);
    const own = (of: Who = who) => this.ofClass(this.solved().marginals.stations[index], of);
    const rate = (...events: NetworkEvent[]): Value => this.rate(events, who, index);
    const perServer = (name: "busy" | "blocked" | "down") => () =>
      servers < Infinity ? rounded(own()[name] / servers, ROUNDING, this.solved().cutOff + TINY) : undefined;
    const share = (possible: unknown, event: NetworkEvent) => () =>
      possible === undefined ? EXACT_ZERO : this.per(rate(event), rate("attempts"));
    // Where a server fails, a customer who goes back to its own replica may take one place too many.
    const room = server.failures ? Infinity : (queue.capacity ?? Infinity) * replicaCount(station);
    const most = {
      system: servers + room,
      queue: room,
      serving: queue.discipline === "sharing" ? servers + room : servers,
    };
    const laws: Record<string, () => Law> = Object.fromEntries(
      COUNTS.map((name, count) => [name, () => this.lawOf(own().counts[count].masses, most[name])]),
    );
    if (nobodyWaits) laws.queue = laws.wait = () => constantLaw(0);
    /** Little's law, for the visits that end in `ends`. It holds if none ends in one of the `others`. */
    const meanTime = (present: () => Value, ends: NetworkEvent[], others: NetworkEvent[]) => (): Value => {
      if (rate(...others).value > 0)
        throw new Unsolved(`Little's law does not give it, since some customers leave ${station.name} early`);
      return this.per(present(), rate(...ends));
    };
    const fresh = (): Value =>
      rounded(own().fresh, ROUNDING, laws.system().mean().error * Number(this.solved().cutOff > 0));
    const delay = meanTime(() => laws.system().mean(), ["served"], ["abandonment", "dropped", "cutShort"]);
    const means: ByName<Value> = {
      wait: nobodyWaits ? () => EXACT_ZERO : meanTime(fresh, ["served", "cutShort"], ["abandonment", "dropped"]),
      delay,
      totalDelay: delay,
    };
    return {
      laws,
      means,
      scalars: {
        throughput: () => rate("served"),
        visits: () => this.per(rate("attempts"), this.rate(["served", ...FAILURES], undefined)),
        utilisation: perServer("busy"),
        blocked: this.blocks() ? perServer("blocked") : () => EXACT_ZERO,
        down: server.failures ? who === undefined && perServer("down") : () => EXACT_ZERO,
        loss: share(queue.capacity ?? queue.join, "loss"),
        abandonment: share(nobodyWaits ? undefined : queue.patience, "abandonment"),
      },
    };
  }

  private ofClass<T>(list: readonly T[], who: Who): T {
    return list[who ?? list.length - 1];
  }

  /** In the states that are cut off, events are taken to come at about the mean rate of attempts and departures. */
  private rate(events: readonly NetworkEvent[], who: Who, station?: number): Value {
    const { layout, rates, cutOff } = this.solved();
    const classes = who === undefined ? [...this.model.paths.keys()] : [who];
    const sum = (names: readonly NetworkEvent[]): number =>
      total(names.flatMap((event) => classes.map((one) => rates[eventNumber(layout, event, one, station)])));
    return rounded(sum(events), ROUNDING, (2 * cutOff + TINY) * sum(["attempts", "served", ...FAILURES]));
  }

  private per(value: Value, rate: Value): Value {
    if (rate.value === 0) throw new Unsolved("it is a mean over customers, and there are none");
    return ratio(value, rate);
  }

  private lawOf(masses: Float64Array, max: number): Law {
    return pmfLaw(proportions(masses), { relativeError: ROUNDING, absoluteError: this.solved().cutOff + TINY, max });
  }
}
