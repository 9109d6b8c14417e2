import * as Plot from "@observablehq/plot";
import { Markup } from "../markup.js";
import { drawingDocument } from "./document.js";

/** The marks alone, to go into an SVG of our own, with positions to a hundredth of a pixel. */
export function plotted(options: Plot.PlotOptions): Markup {
  const svg = Plot.plot({ ...options, document: drawingDocument() });
  const rounded = (tag: string): string => tag.replace(/\d+\.\d{3,}(e-\d+)?/g, (long) => String(+(+long).toFixed(2)));
  const parts = [...svg.children].filter(({ localName }) => localName === "g").map(({ outerHTML }) => outerHTML);
  // A browser writes a no-break space as an entity that a standalone SVG does not know.
  const source = parts.join("").replaceAll("&nbsp;", "&#160;");
  return new Markup(`<g text-anchor="middle">${source.replace(/<[^>]*>/g, rounded)}</g>`);
}
