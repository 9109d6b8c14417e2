/** How each series looks. Groups differ by symbol as well as by colour, and kinds by stroke. */
import { distinct, type Figure, type PlotSeries } from "./figure.js";

export interface Look {
  readonly colour: string;
  readonly symbol: (typeof SYMBOLS)[number];
  readonly dashes?: string;
}

/** Okabe and Ito (2008), for all kinds of colour vision; a brown stands in for their yellow, which is faint on white. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000", "#56b4e9", "#7f5a2a"];
export const [BLUE, VERMILION, GREEN, PURPLE, ORANGE, BLACK, SKY, BROWN] = COLOURS;
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "cross", "wye", "hexagon"] as const;
const DASHES = ["6 4", "2 3", "9 3 2 3"];

export const INK = "#1f2933";
export const GREY = "#5f6b76";
export const PAPER = "white";

/** What each colour becomes on the dark theme of a page. The others are light enough as they are. */
export const DARK_COLOURS: Readonly<Record<string, string>> = {
  [PAPER]: "#14191f",
  [INK]: "#e3e8ed",
  [GREY]: "#a3afba",
  [BLUE]: "#4a94f0",
  [VERMILION]: "#f2762e",
  [GREEN]: "#1fbf91",
  [BLACK]: "#ffffff",
  [SKY]: "#a5dcfa",
  [BROWN]: "#b8946a",
};

export const SHADE = { fill: GREY, fillOpacity: 0.16 };

export function legendGroups({ series, gaps = [] }: Figure): string[] {
  return distinct([...series, ...gaps].map(({ group }) => group)).filter((group) => group !== "");
}

export function groupLook(index: number): Look {
  return { colour: COLOURS[index % COLOURS.length], symbol: SYMBOLS[index % SYMBOLS.length] };
}

/** Without groups, the colours tell the kinds apart. */
export function lookOf({ group, kind, label }: PlotSeries, figure: Figure): Look {
  if (kind === "best" || kind === "infeasible") return { colour: INK, symbol: "circle" };
  if (kind === "target") return { colour: GREY, symbol: "circle", dashes: "1 4" };
  const methods = distinct(figure.series.filter((it) => it.kind === "approximation").map((it) => it.label));
  const method = methods.indexOf(label);
  const dashes = kind === "approximation" ? DASHES[method % DASHES.length] : undefined;
  if (group !== "") return { ...groupLook(legendGroups(figure).indexOf(group)), dashes };
  const colours = {
    exact: BLUE,
    scheduled: GREEN,
    simulated: VERMILION,
    approximation: [BLACK, GREEN, PURPLE, BROWN][method % 4],
  };
  return { colour: colours[kind], symbol: "circle", dashes };
}
