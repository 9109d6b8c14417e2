/** The validation report as a page, failures first. */
import type { ReportSection, ValidationReport } from "../../validation-result.js";
import type { Cell, TableColumn } from "../text.js";
import { tallyLine, validationTables } from "../validation.js";
import { banner, notes, page, section, table } from "./page.js";

export function validationPage(report: ValidationReport): string {
  const unfinished = report.interrupted ? ["The run was interrupted: only the finished cases are listed."] : [];
  const style = report.failed > 0 ? "red" : report.interrupted ? "yellow" : "green";
  return page("Validation report", report.version, [
    banner(style, [`${tallyLine(report)}.`, ...unfinished]),
    validationTables(report).map((part) =>
      section(
        part.title,
        notes(part.text === "" ? [] : [part.text]),
        table(layoutOf(part), part.rows, part.columns.includes("reason")),
      ),
    ),
  ]);
}

function layoutOf({ columns }: ReportSection): TableColumn<string[]>[] {
  return columns.map((heading, index) => ({
    heading,
    cell: (row): Cell => {
      const text = row[index];
      return heading === "verdict" ? { text, style: text === "passed" ? "green" : "red" } : { text };
    },
  }));
}
