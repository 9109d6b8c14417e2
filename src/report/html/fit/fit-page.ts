/** A fit as one self-contained page. It loads the plotting libraries: import it on demand. */
import type { FitResult } from "../../../fit-result.js";
import {
  bestFit,
  conclusion,
  FIT_STYLES,
  fitScenario,
  fitTable,
  fittedYaml,
  serviceNotes,
  serviceTable,
  trafficLines,
} from "../../fit.js";
import { timeUnit } from "../../setting.js";
import type { TextTable } from "../../text.js";
import type { Figure } from "../figure.js";
import { type MarkupContent, markup } from "../markup.js";
import { banner, notes, page, saveButton, section, table, warningList } from "../page.js";
import { DEFAULT_WIDTH, type DrawnPlot, drawnAll } from "../plots.js";
import { newGallery } from "../result-page.js";
import { burstFigures, serviceFigures, trafficFigure, waitFigures } from "./fit-figures.js";

const FILE = "fitted.yaml";

export function fitPage(result: FitResult): string {
  const { file, services, scenario } = result;
  const gallery = newGallery();
  const best = bestFit(result);
  const figures = figuresOf(result);
  const [summary, ...details] = trafficLines(result);
  return page(`Fits to ${file?.replace(/^.*[\\/]/s, "") ?? "a trace"}`, result.version, [
    markup`<p>${summary} Times in ${timeUnit(scenario)}.</p>`,
    banner(FIT_STYLES[best.verdict], [{ text: conclusion(result), details: serviceNotes(result) }]),
    warningList(result.warnings),
    section("The traffic", gallery(figures.traffic, result), notes(details)),
    section("Each fit against the log", tabulated(fitTable(result)), gallery(figures.fits, result)),
    services.length > 0 &&
      section(
        "Times from the log's columns",
        services.map((service) => tabulated(serviceTable(service))),
        gallery(figures.services, result),
      ),
    section(
      "The fitted scenario",
      markup`<p>Save it, and run <code>slotq simulate ${FILE}</code>. The file has the other fits in its comments.</p>
<pre>${fittedYaml(scenario, 2)}</pre>
${saveButton("Save the scenario", FILE, fitScenario(result))}`,
    ),
  ]);
}

/** The plots of that page, under the same names. */
export function fitPlots(result: FitResult): DrawnPlot[] {
  return drawnAll(Object.values(figuresOf(result)).flat(), result, DEFAULT_WIDTH);
}

function figuresOf(result: FitResult): Record<"traffic" | "fits" | "services", Figure[]> {
  const best = bestFit(result);
  const bestFirst = [best, ...result.fits.filter((fit) => fit !== best)];
  return {
    traffic: [trafficFigure(result), ...burstFigures(result)],
    fits: bestFirst.flatMap((fit) => waitFigures(fit, result)),
    services: result.services.flatMap((service) => serviceFigures(service, result)),
  };
}

function tabulated<Row>({ layout, rows, footnotes }: TextTable<Row>): MarkupContent {
  return rows.length > 0 && [table(layout, rows), notes(footnotes)];
}
