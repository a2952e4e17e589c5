import { parse } from 'csv-parse/sync';
import { buildReport } from '#dist/reports/report.js';
import { toCsv } from '#dist/reports/tables/csv.js';

/** A report, with its tables and charts by id. */
export function reportOf(records) {
  const report = buildReport(records);
  const byId = (kind) =>
    Object.fromEntries(
      report.sections.flatMap((section) => section[kind]).map((one) => [one.id, one]),
    );
  return { ...report, tables: byId('tables'), charts: byId('charts') };
}

/** The rows of a table as its CSV file has them. */
export function rowsOf(table) {
  return parse(toCsv(table), { columns: true, cast: true });
}

/** The points of a chart, by the label of their line. */
export function linesOf(chart) {
  const lines = {};
  for (const { series, x, y } of chart.spec.data.values) (lines[series] ??= []).push([x, y]);
  return lines;
}

export const widest = (text) => Math.max(...text.split('\n').map((line) => [...line].length));
