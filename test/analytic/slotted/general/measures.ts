import { checkScenario } from "../../../../src/scenario/index.js";
import type { SlottedModel } from "../../../../src/scenario/model/model.js";

const OF_ALL = [
  "system.variance",
  "queue.mean",
  "serving.variance",
  "P(system=0)",
  "P(queue>2)",
  "wait.variance",
  "P(wait=0)",
  "P(wait>3)",
  "delay.variance",
  "P(delay>6)",
  "answeredWithin(2)",
  "asleep",
  "cycle.mean",
  "emptyPeriod.mean",
  "accumulatingPeriod.mean",
  "busyPeriod.mean",
  "accumulated.mean",
  "system[busy].mean",
  "system[accumulating].mean",
  "delay[empty].mean",
  "wait[accumulating].mean",
  "wait[busy].mean",
];
const OF_CLASSES = ["loss[high]", "loss[low]", "wait[low].variance", "P(delay[high]>4)", "delay[low,empty].mean"];
const OF_BATCHES = ["batchSize.variance", "batchRate", "fill"];

/** The model, asked for every kind of measure that the general solver gives. */
export function withAllMeasures(scenario: object, run: object = {}): SlottedModel {
  const { classes, server } = checkScenario(scenario) as SlottedModel;
  const measures = [...OF_ALL, ...(classes ? OF_CLASSES : []), ...(server.batch ? OF_BATCHES : [])];
  return checkScenario({ ...scenario, measures, run }) as SlottedModel;
}
