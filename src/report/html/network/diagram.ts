/** A network as boxes and arrows, laid out by dagre's layered method (Gansner and others 1993). */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { FlowSummary, NetworkSummary, Result, StationSummary } from "../../../result.js";
import { bestValue, measureAt } from "../../../station-measures.js";
import { significant } from "../../digits.js";
import { figureCell, isBottleneck } from "../../stations.js";
import { counted, printable } from "../../text.js";
import type { LegendEntry } from "../legend.js";
import { type Markup, type MarkupContent, markup } from "../markup.js";
import { BLUE, GREEN, GREY, INK, PAPER, PURPLE, VERMILION } from "../palette.js";
import { keptDistinct, shortened, widthOf } from "../text-width.js";

export type Direction = "LR" | "TB";

export interface Diagram {
  readonly content: Markup;
  readonly width: number;
  readonly height: number;
}

/** A diagram with the top left corner of the space that was left free in the box of each station, by its name. */
interface PlacedDiagram extends Diagram {
  readonly spaces: ReadonlyMap<string, Point>;
}

type Size = Pick<Diagram, "width" | "height">;

interface Stroke {
  readonly label: string;
  readonly colour: string;
  readonly dashes?: string;
  /** The head, pointing along the x axis to the origin. */
  readonly head: string;
  readonly isHollow?: boolean;
}

const TRIANGLE = "M0,0L-9,-4.5L-9,4.5Z";
const STROKES: Readonly<Record<FlowSummary["kind"], Stroke>> = {
  path: { label: "step of a path", colour: GREY, head: "M0,0L-9,-5L-1,0L-9,5Z" },
  next: { label: "next station", colour: INK, head: TRIANGLE },
  call: { label: "call: the caller keeps its server", colour: GREEN, dashes: "7 4", head: TRIANGLE, isHollow: true },
  overflow: { label: "overflow when full", colour: PURPLE, dashes: "1 5", head: "M0,0L-6,-4.5L-12,0L-6,4.5Z" },
};

const SOURCE = "customers";
const [LINE, INSET, LONGEST_NAME, BAR] = [18, 10, 170, 6];
/** How far each of the boxes that stand for further replicas shows from behind the one before. */
const STACKING = 4;
/** How much wider bold type runs. */
const BOLD_SCALE = 1.12;

/** The figure that a station shows: its utilisation or, where the result has none, its load. */
export function gaugeOf(result: Result, { name, load }: StationSummary): { text: string; value: number } {
  const measure = measureAt(result, name, "utilisation");
  const value = measure?.simulation?.estimate ?? bestValue(measure);
  if (!Number.isNaN(value)) return { text: `utilisation ${figureCell(measure, 2).text}`, value };
  return measure && load !== null ? { text: `load ${significant(load, 2)}`, value: load } : { text: "", value };
}

/** Each station gets a free `space` at the bottom of its box. */
export function diagram(
  result: Result,
  network: NetworkSummary,
  direction: Direction,
  space: Size = { width: 0, height: 0 },
): PlacedDiagram {
  const { stations, flows, flowKind } = network;
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ rankdir: direction, nodesep: 22, edgesep: 16, ranksep: 46, marginx: 4, marginy: 4 });
  const names = keptDistinct(
    stations.map(({ name }) => printable(name)),
    (name) => shortened(name, LONGEST_NAME),
  );
  const boxes = stations.map((station, index) => stationBox(result, station, names[index], space));
  const keys = new Map(stations.map(({ name }, index) => [name, `station ${index}`]));
  const nodes = new Map(boxes.map((box, index) => [`station ${index}`, box]));
  if (flows.some(({ from }) => from === null)) nodes.set(SOURCE, sourceBox());
  // dagre turns round the edges that close a circle, so it must start where customers do.
  for (const [key, { width, height }] of [...nodes].sort(([a], [b]) => Number(b === SOURCE) - Number(a === SOURCE)))
    graph.setNode(key, { width, height });
  const edges = flows.map((flow, index) => {
    const edge = {
      v: flow.from === null ? SOURCE : `${keys.get(flow.from)}`,
      w: `${keys.get(flow.to)}`,
      name: `${index}`,
    };
    const text = flow.rate === null ? "" : significant(flow.rate, flowKind === "simulated" ? 2 : 3);
    graph.setEdge(edge, { width: widthOf(text) + 6, height: LINE, labelpos: "c" });
    return { flow, edge, text };
  });
  layout(graph);

  const largest = Math.max(...flows.map(({ rate }) => rate ?? 0));
  const arrows = edges.map(({ flow: { kind, rate }, edge }) => {
    const points = edge.v === edge.w ? loop(graph.node(edge.v), graph.edge(edge), direction) : graph.edge(edge).points;
    return arrow(points ?? [], STROKES[kind], 1.2 + 1.6 * Math.sqrt((rate ?? 0) / largest || 0));
  });
  const labels = edges.map(({ edge, text }) => {
    const { x = 0, y = 0, width = 0 } = graph.edge(edge);
    const backing = markup`<rect x="${-width / 2}" y="-8" width="${width}" height="16" rx="4" fill="${PAPER}"/>`;
    return text !== "" && at({ x, y }, markup`${backing}<text y="4.5" text-anchor="middle">${text}</text>`);
  });
  const placed = [...nodes].map(([key, { content, width, height }]) => {
    const { x = 0, y = 0 } = graph.node(key);
    return at({ x: x - width / 2, y: y - height / 2 }, content);
  });
  const { width = 0, height = 0 } = graph.graph();
  const spaces = stations.map(({ name, replicas }, index): [string, Point] => {
    const { x = 0, y = 0, width, height } = graph.node(`station ${index}`);
    const stacked = STACKING * (Math.min(replicas, 3) - 1);
    return [name, { x: x - width / 2 + INSET, y: y + height / 2 - stacked - space.height }];
  });
  return {
    spaces: new Map(spaces),
    content: markup`${arrows}<g class="flows">${labels}</g><g class="stations">${placed}</g>`,
    width: Math.ceil(width),
    height: Math.ceil(height),
  };
}

/** An entry for each kind of arrow that the network has. */
export function arrowEntries({ flows }: NetworkSummary): LegendEntry[] {
  const line = [0, 24].map((x) => ({ x, y: 9.5 }));
  return Object.entries(STROKES)
    .filter(([kind]) => flows.some((flow) => flow.kind === kind))
    .map(([, stroke]) => ({ label: stroke.label, sample: arrow(line, stroke, 1.6) }));
}

function stationBox(result: Result, station: StationSummary, name: string, space: Size): Diagram {
  const { replicas, servers } = station;
  const gauge = gaugeOf(result, station);
  const isMarked = isBottleneck(result.network, station.name);
  const own = servers === null ? "unlimited servers" : counted(servers, "server");
  const lines = [...(replicas > 1 ? [`${counted(replicas, "replica")} of`] : []), own, gauge.text].filter(Boolean);
  const { station: held = "", heldBy } = result.network?.bottleneck ?? {};
  const role = heldBy === station.name ? shortened(`holds up ${printable(held)}`, LONGEST_NAME) : "bottleneck";
  const headings = [name, ...(isMarked ? [role] : [])];
  const inner = Math.ceil(
    Math.max(space.width, ...headings.map((text) => BOLD_SCALE * widthOf(text)), ...lines.map(widthOf)),
  );
  const bottom = 6 + LINE * (headings.length + lines.length);
  const [width, height] = [inner + 2 * INSET, bottom + (gauge.text ? BAR + 12 : 6) + space.height];
  const behind = Math.min(replicas, 3) - 1;
  const colour = isMarked ? VERMILION : GREY;
  const outline = (shift: number): Markup =>
    markup`<rect x="${shift}" y="${shift}" width="${width}" height="${height}" rx="7" fill="${PAPER}" stroke="${colour}" stroke-width="${isMarked && shift === 0 ? 2.5 : 1}"/>`;
  const bar = (share: number, fill: string, opacity: number): Markup =>
    markup`<rect x="${INSET}" y="${bottom + 3}" width="${rounded(inner * share)}" height="${BAR}" fill="${fill}" fill-opacity="${opacity}"/>`;
  const texts = [...headings, ...lines].map((text, row) => {
    const look =
      row < headings.length ? markup`font-weight="600" fill="${row ? colour : INK}"` : markup`fill="${GREY}"`;
    return markup`<text x="${INSET}" y="${1 + LINE * (row + 1)}" ${look}>${text}</text>`;
  });
  const filled = gauge.text && [
    bar(1, GREY, 0.2),
    bar(Math.max(0, Math.min(1, gauge.value)), isMarked ? colour : BLUE, 1),
  ];
  const outlines = Array.from({ length: behind + 1 }, (_, index) => outline(STACKING * (behind - index)));
  return {
    content: markup`<title>${printable(station.name)}</title>${outlines}${texts}${filled}`,
    width: width + STACKING * behind,
    height: height + STACKING * behind,
  };
}

function sourceBox(): Diagram {
  const [width, height] = [Math.ceil(widthOf(SOURCE)) + 2 * INSET, 28];
  const content = markup`<rect width="${width}" height="${height}" rx="14" fill="${GREY}" fill-opacity="0.16"/><text x="${width / 2}" y="18.5" text-anchor="middle">${SOURCE}</text>`;
  return { content, width, height };
}

/** dagre makes room for a loop beside its node, and puts the label there. */
function loop({ x = 0, y = 0, width, height }: NodeLabel, label: EdgeLabel, direction: Direction): Point[] {
  const turn = { x: label.x ?? x, y: label.y ?? y };
  const side = (shift: number): Point[] =>
    direction === "TB"
      ? [x + width / 2, turn.x].map((across) => ({ x: across, y: y + shift }))
      : [y + height / 2, turn.y].map((down) => ({ x: x + shift, y: down }));
  return [...side(-22), ...side(22).reverse()];
}

/** A curve from the first point to the last, which rounds the corners between. */
function arrow(points: readonly Point[], { colour, dashes, head, isHollow }: Stroke, width: number): Markup {
  const [before, tip] = points.slice(-2);
  const angle = Math.atan2(tip.y - before.y, tip.x - before.x);
  const end = { x: tip.x - 4 * Math.cos(angle), y: tip.y - 4 * Math.sin(angle) };
  const bends = points.slice(1, -1).map((corner, index) => {
    const [from, to] = [points[index], points[index + 2]].map((other) => {
      const share = Math.min(0.5, 20 / Math.hypot(other.x - corner.x, other.y - corner.y));
      return { x: corner.x + share * (other.x - corner.x), y: corner.y + share * (other.y - corner.y) };
    });
    return `L${pair(from)}Q${pair(corner)} ${pair(to)}`;
  });
  return markup`<g stroke="${colour}" stroke-linejoin="round"><path d="M${pair(points[0])}${bends}L${pair(end)}" fill="none" stroke-width="${rounded(width)}" stroke-linecap="round"${dashes && markup` stroke-dasharray="${dashes}"`}/><path d="${head}" transform="translate(${pair(tip)}) rotate(${rounded((180 * angle) / Math.PI)})" fill="${isHollow ? PAPER : colour}" stroke-width="1.4"/></g>`;
}

function at(place: Point, content: MarkupContent): Markup {
  return markup`<g transform="translate(${pair(place)})">${content}</g>\n`;
}

function pair({ x, y }: Point): string {
  return `${rounded(x)},${rounded(y)}`;
}

export function rounded(pixels: number): number {
  return Math.round(10 * pixels) / 10;
}
