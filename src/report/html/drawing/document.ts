/** The document in which plots are drawn. `document.browser.ts` gives the page's own instead. */
import { parseHTML } from "linkedom";

const { document } = parseHTML("<!doctype html><html></html>");

export function drawingDocument(): typeof document {
  return document;
}
