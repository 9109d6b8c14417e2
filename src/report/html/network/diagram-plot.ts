/** The diagram of a network with its title, legend, notes and data. */
import type { NetworkSummary, Result } from "../../../result.js";
import { csvLine } from "../../csv.js";
import { markNotes } from "../../stations.js";
import { counted } from "../../text.js";
import { type DrawnPlot, PADDING, standalone } from "../draw.js";
import { hasUnreliable } from "../figure.js";
import { legendOf } from "../legend.js";
import { markup } from "../markup.js";
import { Units } from "../units.js";
import { arrowEntries, type Diagram, type Direction, diagram, gaugeOf } from "./diagram.js";

const [MOST_STATIONS, MOST_FLOWS] = [40, 80];
const TITLE = "Stations and flows";

/** The sentence that stands in for the diagram of a network that is too large to read. */
export function tooLargeToDraw({ stations, flows }: NetworkSummary): string | undefined {
  if (stations.length <= MOST_STATIONS && flows.length <= MOST_FLOWS) return undefined;
  return (
    `There is no diagram: this network has ${counted(stations.length, "station")} and ${counted(flows.length, "arrow")}, ` +
    `and one of more than ${MOST_STATIONS} stations or ${MOST_FLOWS} arrows cannot be read. --json has the flows.`
  );
}

/** At least `least` pixels wide. It runs from left to right if that takes at most `most`, and otherwise downwards. */
export function diagramPlot(
  result: Result,
  network: NetworkSummary,
  [least, most]: readonly [number, number],
): DrawnPlot & { width: number } {
  const drawn = (direction: Direction): Diagram => diagram(result, network, direction);
  const across = drawn("LR");
  const down = across.width + 2 * PADDING > most ? drawn("TB") : across;
  const body = down.width < across.width ? down : across;
  const width = Math.max(least, body.width + 2 * PADDING);
  const key = legendOf([arrowEntries(network)], width - 2 * PADDING);
  const rate = new Units(result.scenario).of("throughput");
  const label = `${network.flowKind} flows ${rate}`;
  const svg = standalone({ title: TITLE, label, width }, body.height + 20 + key.height, [
    markup`<g transform="translate(${Math.round((width - body.width) / 2 - PADDING)},8)">${body.content}</g>`,
    markup`<g class="legend" transform="translate(0,${body.height + 20})">${key.content}</g>`,
  ]);
  const rows = network.flows.map(({ kind, from, to, rate }) => [kind, from ?? "", to, rate]);
  const csv = (heading: string): string => [["kind", "from", "to", heading], ...rows].map(csvLine).join("");
  const notes = notesOn(result, network);
  return { name: "network", title: TITLE, svg: svg.source, width, csv: csv("rate"), labelledCsv: csv(label), notes };
}

function notesOn(result: Result, { stations, flows, flowKind }: NetworkSummary): string[] {
  return [
    "An arrow counts attempts to enter a station. Departures from the network are not drawn.",
    flows.filter(({ kind }) => kind === "path").length > 1 &&
      "Every step of a path starts from the customers, so one customer may take several of those arrows.",
    flowKind === "offered" &&
      "Offered flows are those if nobody failed or overflowed and nothing were retried or cancelled; simulate gives the real ones.",
    flows.some(({ rate }) => rate === null) && "An arrow without a number has no known rate; simulate gives it.",
    flowKind === "simulated" &&
      hasUnreliable(result) &&
      "Some figures of this run are unreliable, so its flows may be too.",
    ...markNotes(stations.map((station) => gaugeOf(result, station).text).join()),
  ].filter((note) => note !== false);
}
