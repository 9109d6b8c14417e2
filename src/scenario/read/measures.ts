/** Reads what a scenario asks for: `measures`, `derived`, `distributions`, `expect` and `run.rare`. */

import { distribution } from "../../distributions/index.js";
import { Fault, gather, mapAll, quote } from "../error.js";
import { checkSums, type Kind } from "../expression/dimensions.js";
import { foldConstants, type Scope, VARIABLES } from "../expression/fold.js";
import type { Formula } from "../expression/formula.js";
import { parseExpression, type Reference } from "../expression/parser.js";
import { isBareName } from "../expression/references.js";
import { hasMeaning, isTaken } from "../measures/catalogue.js";
import { defaultDistributions, defaultMeasures } from "../measures/defaults.js";
import type { Measure, Quantity } from "../measures/measure.js";
import { kindOfReference, lookUp, type NamedStatistic, quantityOf, statisticOf } from "../measures/measure-name.js";
import { withMeasures } from "../measures/measure-scope.js";
import { workRange } from "../measures/work-selector.js";
import { ofClass } from "../model/classes.js";
import type { Expectation, ModelBase, Timing } from "../model/model.js";
import { allTimes } from "../model/schedule.js";
import type { System } from "../model/system.js";
import { ANY } from "../range.js";
import { type COMMON, INTERVAL_ESTIMATE } from "../schema/scenario.js";
import { isMapping } from "../text/plain.js";
import { Definitions } from "./definitions.js";
import type { Entry, Fields } from "./entry.js";

type Sections = Fields<typeof COMMON> & { readonly schedule?: Entry };
type Questions = Pick<ModelBase, "measures" | "distributions" | "expectations"> & { readonly rare?: string };

/** All that the scenario asks about `system`. */
export function readQuestions(sections: Sections, system: System): Questions {
  const list = new MeasureList(sections.derived, system);
  const { distributions, expectations, rare } = gather({
    names: () => checkNamesAreFree(sections, system),
    measures: () => eachName(sections.measures, (item) => list.ask(item, item.text())),
    derived: () => list.derived.all(),
    distributions: () => readDistributions(sections.distributions, system),
    expectations: () => readExpectations(sections.expect, list),
    rare: () =>
      isMapping(sections.run.value) ? sections.run.child("rare").optional((name) => readRare(name, list)) : undefined,
  });
  const measures = list.all();
  warnOfZeroWork(sections.measures, system, [
    ...distributions,
    ...measures.flatMap((measure) => ("quantity" in measure ? measure.quantity : [])),
  ]);
  return { measures, distributions, expectations, rare };
}

function warnOfZeroWork({ reading }: Entry, system: System, quantities: readonly Quantity[]): void {
  if (system.kind !== "event" && system.kind !== "network") return;
  for (const { name, key, station = 0, class: classIndex, work } of quantities) {
    if (name !== "slowdown" || (work && workRange(work).from >= 0)) continue;
    const { server } = system.kind === "event" ? system : system.stations[station];
    const series = server.scheduled?.time ?? [server.time];
    const times = classIndex === undefined ? allTimes(server) : series.map((time) => ofClass<Timing>(time, classIndex));
    if (times.some((own) => own.dist !== "varying" && distribution(own).mass(0) > 0))
      reading.scope.warn(`${key}: server.time can be 0, and the customers with no work are left out.`);
  }
}

/** Checks only that the names under `measures` exist, for when the system could not be read. */
export function checkMeasureSpelling({ measures, derived }: Sections): void {
  const derivedNames = isMapping(derived.value) ? derived.keys() : [];
  eachName(measures, (item) =>
    item.locateFaults(() => {
      const { name } = referenceIn(item.text());
      if (!derivedNames.includes(name)) lookUp(name, undefined, [derivedNames]);
    }),
  );
}

class MeasureList {
  readonly derived: Definitions<Formula>;
  private readonly measures = new Map<string, Measure>();
  private readonly system: System;
  private readonly scope: Scope;

  constructor(derived: Entry, system: System) {
    this.system = system;
    this.scope = derived.reading.scope;
    const scope = withMeasures(this.scope, derived.value);
    const variable = (reference: Reference): Formula => ({ variable: this.add(reference, false).name });
    this.derived = new Definitions([derived], (entry) =>
      entry.locateFaults(() => {
        const expression = entry.expression();
        const formula = foldConstants(expression, scope, variable);
        for (const warning of checkSums(expression, scope)) entry.warn(warning);
        return formula;
      }),
    );
    for (const reference of defaultMeasures(system).map(referenceIn)) {
      const isOwn =
        reference.selectors.length === 0 &&
        (this.derived.names.has(reference.name) || this.scope.parameterNames.has(reference.name));
      if (hasMeaning(reference.name, system) && (!isOwn || isTaken(reference.name, system))) this.add(reference, false);
    }
  }

  ask(entry: Entry, name: string): NamedStatistic {
    return entry.locateFaults(() => this.add(referenceIn(name), true));
  }

  all(): Measure[] {
    const derived = [...this.derived.values].map(
      ([name, formula]): Measure => ({ name, type: "derived", formula, named: true }),
    );
    return [...this.measures.values(), ...derived];
  }

  private add(reference: Reference, named: boolean): NamedStatistic {
    const { name } = reference;
    if (this.derived.names.has(name) && isBareName(reference))
      return { name, type: "derived", formula: this.derived.get(name) };
    const entry = lookUp(
      name,
      this.system,
      named ? [this.derived.names] : [this.derived.names, this.scope.parameterNames],
    );
    const statistic = statisticOf(reference, entry, this.system, this.scope);
    if (named || !this.measures.has(statistic.name)) this.measures.set(statistic.name, { ...statistic, named });
    return statistic;
  }
}

export function referenceIn(text: string): Reference {
  const expression = parseExpression(text);
  if (expression.type === "reference") return expression;
  throw new Fault(
    `${quote(text)} is not the name of a measure`,
    "To compute with measures, name the result under derived.",
  );
}

/** A list of names may be empty, and one name needs no brackets. */
export function eachName<Value>(entry: Entry, read: (item: Entry) => Value): Value[] {
  if (typeof entry.value === "string") return [read(entry)];
  return !entry.present || (Array.isArray(entry.value) && entry.value.length === 0) ? [] : entry.list(read);
}

function checkNamesAreFree({ parameters, schedule, derived }: Sections, system: System): void {
  const scheduled = schedule?.optional(() => schedule.child("values")) ?? [];
  const sections = [parameters, scheduled, derived].flat().filter((section) => section.present);
  mapAll(sections, (section) =>
    mapAll(section.keys(), (name) => {
      const taken = (by: string): never =>
        section.fail(`the name ${name} is taken by a ${by}`, "Choose another name.", [name]);
      if (isTaken(name, system) && !VARIABLES.has(name)) taken("measure of this model");
      if (section === derived && section.reading.scope.parameterNames.has(name)) taken("parameter");
    }),
  );
}

function readDistributions(entry: Entry, system: System): Quantity[] {
  const quantityNamed = (name: string): Quantity => {
    const reference = referenceIn(name);
    const known = lookUp(reference.name, system);
    if (known.type === "quantity" && isBareName({ ...reference, selectors: [] }))
      return quantityOf(reference, known, system, entry.reading.scope);
    throw new Fault(
      `${quote(name)} is a single number, and has no distribution`,
      "Name a quantity, such as delay or wait[high].",
    );
  };
  if (!entry.present)
    return defaultDistributions(system)
      .filter((name) => hasMeaning(name, system))
      .map(quantityNamed);
  const quantities = eachName(entry, (item) => item.locateFaults(() => quantityNamed(item.text())));
  return [...new Map(quantities.map((quantity) => [quantity.key, quantity])).values()];
}

function readExpectations(section: Entry, list: MeasureList): Expectation[] {
  const kindOf = (name: string): Kind =>
    list.derived.names.has(name) ? "any" : section.child(name).locateFaults(() => kindOfReference(referenceIn(name)));
  return mapAll(section.present ? section.keys() : [], (name) => {
    const entry = section.child(name);
    const { measure, figure } = gather({
      measure: () => list.ask(entry, name).name,
      figure: () => readFigure(entry.as(kindOf(name))),
    });
    return { measure, ...figure };
  });
}

function readFigure(entry: Entry): Omit<Expectation, "measure"> {
  if (!isMapping(entry.value)) {
    const estimate = entry.number(ANY);
    return { estimate, low: estimate, high: estimate };
  }
  const { estimate, low, high, reliable } = entry.fields(INTERVAL_ESTIMATE);
  reliable.optional(() => reliable.flag());
  const figure = gather({
    estimate: () => estimate.number(ANY),
    low: () => low.number(ANY),
    high: () => high.number(ANY),
  });
  if (figure.low <= figure.estimate && figure.estimate <= figure.high) return figure;
  return entry.fail("the estimate lies outside its interval", "Give low <= estimate <= high.");
}

function readRare(entry: Entry, list: MeasureList): string {
  const measure = list.ask(entry, entry.text());
  const isTail = measure.type === "probability" && measure.relation.startsWith(">");
  if (isTail || (measure.type === "scalar" && measure.scalar.name === "loss")) return measure.name;
  return entry.fail(`${measure.name} cannot be estimated by splitting`, "Name a tail such as P(queue>100), or loss.");
}
