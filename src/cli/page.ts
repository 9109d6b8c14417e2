/** Pages and plots. This is the only way to the plotting libraries, and it is imported only when one is asked for. */
import { type DrawnPlot, type PlotOptions, plotsOf } from "../report/html/plots.js";
import { resultPage } from "../report/html/result-page.js";
import type { Result, SweepResult } from "../result.js";
import { CATALOGUE } from "../scenario/measures/catalogue.js";

export function htmlPage(result: Result | SweepResult): string {
  return resultPage(result, CATALOGUE);
}

export function svgPlots(result: Result | SweepResult, options?: PlotOptions): DrawnPlot[] {
  return plotsOf(result, CATALOGUE, options);
}
