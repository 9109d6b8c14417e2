/** Saves the scenario, its result, or a part of the page, as a download. */
import { type Result, report, type SweepResult } from "../../index.js";
import { csvOf } from "../../report/csv-forms.js";
import { jsonPieces } from "../../report/json.js";
import { copyOf, readRoot } from "../../scenario/read/root.js";
import { parameterValues } from "../../scenario/read/scope.js";
import { notice, work } from "./work.js";

export function saveScenario(): void {
  download(`${work.value.name}.yaml`, [work.value.text]);
}

export function saveJson(result: Result | SweepResult): void {
  download(`${work.value.name}.json`, [...jsonPieces(result)]);
}

export function saveCsv(result: Result | SweepResult): void {
  // A single result has its parameters only as they were written, such as 30/min, and a CSV needs their numbers.
  const parameters = "points" in result ? {} : readRoot(copyOf(result.scenario), {}, new Set(), parameterValues);
  const { lines, warnings } = csvOf(result, "auto", parameters);
  download(`${work.value.name}.csv`, [...lines]);
  notice.value = warnings.join(" ");
}

export async function saveReport(result: Result | SweepResult): Promise<void> {
  download(`${work.value.name}-report.html`, [await report(result)]);
}

/** For a click on what the report has drawn. Its buttons save their `data-text` or, without one, the plot beside them. */
export function saveClicked({ target }: MouseEvent): void {
  const button = target instanceof Element ? target.closest<HTMLElement>("button[data-file]") : null;
  const plot = button?.closest("figure")?.querySelector("svg");
  const content = button?.dataset.text ?? (plot && new XMLSerializer().serializeToString(plot));
  if (button?.dataset.file && content) download(button.dataset.file, [content]);
}

function download(name: string, pieces: string[]): void {
  const href = URL.createObjectURL(new Blob(pieces, { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
