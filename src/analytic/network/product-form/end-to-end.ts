/** The end-to-end measures of a product-form network, for each class of arrival and for all. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { hasCustomers } from "../../../scenario/model/classes.js";
import { constantLaw, mixtureLaw, pmfLaw } from "../../shared/laws.js";
import type { NamedResults } from "../../shared/solution.js";
import { weightedSum } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { type Centre, demandOf, OPEN } from "./centres.js";
import { sumOfTerms } from "./independent-counts.js";
import { linesOf, sumOfExponentials } from "./line.js";
import type { ProductFormNetwork } from "./network.js";
import { stationSolution } from "./station.js";

/** What the customers of one class of arrival do at one station in one class. */
interface Stay {
  readonly centre: Centre;
  readonly source: number;
  /** The mean work of one customer in all such visits. */
  readonly work: number;
}

export class EndToEnd {
  constructor(private readonly network: ProductFormNetwork) {}

  /** The results of one class of arrival or of all, and their condition number, if they all keep to product form. */
  resultsOf(classIndex: number | undefined): (NamedResults & { condition: number }) | undefined {
    const { network } = this;
    const { model, traffic, disturbed } = network;
    const classes = [...model.paths.keys()].filter((one) => (classIndex ?? one) === one && hasCustomers(model, one));
    if (classes.some((one) => disturbed.has(one) || traffic.chains[network.sourceOf(one)]?.circulates))
      return undefined;
    const rate = total(classes.map((one) => this.rateOf(one)));
    const meanCount = (per: number): Value =>
      weightedSum(classes.map((one) => [this.rateOf(one) / per, this.meanDelay(one)]));
    const none = rate > 0 && (() => 0);
    const centres = new Set(classes.flatMap((one) => this.staysOf(one).map(({ centre }) => centre)));
    const conditions = new Set(
      [...centres].map((centre) => (network.isOpen(centre) ? network.open(centre) : network.closed())),
    );
    return {
      condition: Math.sqrt(1 + total([...conditions].map(({ condition }) => condition ** 2))),
      laws: {
        system: () =>
          classes.every((one) => network.sourceOf(one) === OPEN) ? this.openCount(classes) : this.closedCount(classes),
        delay: () => {
          const parts = classes.map((one) => [this.rateOf(one) / rate, this.delayLaw(one)] as const);
          return rate > 0 && parts.every(([, law]) => law) ? mixtureLaw(parts as [number, Law][]) : undefined;
        },
      },
      means: { system: () => meanCount(1), delay: rate > 0 && (() => meanCount(rate)) },
      scalars: { throughput: () => rate, failure: none, loss: none, abandonment: none, timeouts: none },
    };
  }

  private rateOf(classIndex: number): number {
    const { network } = this;
    const source = network.sourceOf(classIndex);
    if (source === OPEN) return network.traffic.arrivalRates[classIndex];
    return network.perTime(source) * network.traffic.chains[source].shares[classIndex];
  }

  private readonly staysOf = lazyBy((classIndex: number): Stay[] =>
    this.network.traffic.visitsOf(classIndex).flatMap(({ station, class: entering, count }) => {
      const centre = this.network.centres[station] as Centre;
      // Far down a chain of unlikely routes the rate of visits underflows to 0, and the station then has no visitor.
      const visitor = centre.visitors.find((one) => one.class === entering);
      return visitor ? { centre, source: this.network.sourceOf(classIndex), work: count * visitor.meanWork } : [];
    }),
  );

  private readonly meanDelay = lazyBy(
    (classIndex: number): Value =>
      weightedSum(
        this.staysOf(classIndex).map(({ centre, source, work }) => [
          work,
          this.network.occupancy(centre).time("system", source),
        ]),
      ),
  );

  private openCount(classes: readonly number[]): Law | undefined {
    const { network } = this;
    const demands = new Map<Centre, number>();
    for (const one of classes)
      for (const { centre, work } of this.staysOf(one))
        if (work > 0) demands.set(centre, (demands.get(centre) ?? 0) + (this.rateOf(one) * work) / centre.replicas);
    if (![...demands.keys()].every((centre) => network.isOpen(centre))) return undefined;
    const terms = [...demands].map(([centre, demand]) => {
      const share = demand / demandOf(centre, OPEN);
      return network.open(centre).term("system", share > 1 - 1e-14 ? 1 : share);
    });
    return sumOfTerms(terms, network.limit);
  }

  /** Whole chains have in the system those who do not rest. */
  private closedCount(classes: readonly number[]): Law | undefined {
    const { network } = this;
    const sources = [...new Set(classes.map((one) => network.sourceOf(one)))];
    const chains = sources.map((source) => network.chains.get(source));
    if (!chains.every((chain) => chain?.shares.every((share, one) => share === 0 || classes.includes(one))))
      return undefined;
    const most = total(chains.map((chain) => chain?.sources ?? 0));
    if (chains.every((chain) => chain?.idle === 0)) return constantLaw(most);
    const { count, unresolved } = network.closed().resting;
    const resting = count(sources.length === 1 ? sources[0] : undefined);
    return pmfLaw(resting.toReversed(), { absoluteError: unresolved, max: most });
  }

  private readonly lines = lazy(() => linesOf(this.network.model));

  private delayLaw(classIndex: number): Law | undefined {
    const { network } = this;
    const line = this.lines()?.[classIndex];
    if (!line || line.length === 0) return line && constantLaw(0);
    const centres = line.map(({ station }) => network.centres[station] as Centre);
    const [first] = centres;
    if (line.length === 1 && first.visitors.every(({ source }) => source === network.sourceOf(classIndex))) {
      const solution = stationSolution(first, network.occupancy(first), network);
      return solution.law?.({ key: "delay", name: "delay", class: line[0].class, integerValued: false });
    }
    const isSingle = ({ order, replicas, model: { server } }: Centre): boolean =>
      order === "fifo" && replicas === 1 && server.count === 1 && typeof server.speed === "number";
    if (!centres.every((centre) => network.isOpen(centre) && isSingle(centre))) return undefined;
    const means = centres.map(
      (centre) => centre.visitors[0].meanWork * network.open(centre).time("system", OPEN).value,
    );
    return sumOfExponentials(means, network.limit);
  }
}
