// What `solve` prints and writes.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Dataset } from '../formats/dataset.js';
import { csvLine } from '../formats/write-csv.js';
import { writeOutput } from '../harness/support/files.js';
import type { Validation } from '../harness/fit/cross-validation.js';
import type { Fit } from '../harness/fit/fit.js';
import { cvChart } from '../reports/charts/cv-chart.js';
import { pathChart } from '../reports/charts/path-chart.js';
import type { Chart } from '../reports/charts/chart.js';
import { describeFit, modelTables, pathTable, validationTable } from '../reports/fit-summary.js';
import { toCsv } from '../reports/tables/csv.js';
import type { Table } from '../reports/tables/table.js';
import { toTerminal } from '../reports/tables/terminal.js';
import { toRows } from '../solvers/linalg/matrix.js';
import { FORM_KEYS, formOf } from '../solvers/problem/form.js';
import type { RunRecord } from '../harness/records/record.js';
import { print, say, warn } from './output.js';

/** The tables that --out may receive. */
export const FIT_FILES = [
  'coefficients.csv',
  'gamma.csv',
  'omega.csv',
  'intercept.csv',
  'path.csv',
  'cv-errors.csv',
  'cv-folds.csv',
];
const SHOWN_SINGULAR_VALUES = 5;

interface Destinations {
  readonly json?: boolean;
  readonly coefficients?: string;
  readonly model?: string;
  readonly chart?: string;
  readonly out?: string;
}

/** On a path, the second column says which fit a row belongs to. */
function* coefficientLines(
  fits: readonly Fit[],
  { predictorNames, responseNames }: Dataset,
): Generator<string> {
  const isPath = fits.length > 1;
  yield csvLine([
    'predictor',
    ...(isPath ? [FORM_KEYS[formOf(fits[0]!.record.instance).name]] : []),
    ...responseNames,
  ]);
  for (const { record, model } of fits) {
    if (!model) continue;
    const position = isPath ? [formOf(record.instance).value] : [];
    if (model.intercept) yield csvLine(['(intercept)', ...position, ...model.intercept]);
    for (const [i, row] of toRows(model.U).entries()) {
      yield csvLine([predictorNames[i], ...position, ...row]);
    }
  }
}

function toJson({ record, model }: Fit, { predictorNames, responseNames }: Dataset): string {
  const { intercept, singularValues } = model ?? {};
  const factors = model && {
    predictors: predictorNames,
    responses: responseNames,
    intercept,
    singularValues,
    gamma: toRows(model.gamma),
    omega: toRows(model.omega),
  };
  return JSON.stringify({ ...record, model: factors });
}

function warnUnlessSolved({ instance, status, message }: RunRecord): void {
  if (status !== 'solved') warn(`${instance.name}: ${status}: ${message}`);
}

async function writeFits(
  fits: readonly Fit[],
  tables: readonly Table[],
  dataset: Dataset,
  { coefficients, model, out }: Destinations,
): Promise<void> {
  if (coefficients) writeOutput(coefficients, coefficientLines(fits, dataset));
  if (out) {
    // An earlier fit's intercept must not lie beside this one's factors.
    if (existsSync(join(out, 'coefficients.csv'))) {
      for (const name of FIT_FILES) rmSync(join(out, name), { force: true });
    }
    writeOutput(join(out, 'coefficients.csv'), coefficientLines(fits, dataset));
    for (const table of tables) writeOutput(join(out, `${table.id}.csv`), toCsv(table));
  }
  if (model) {
    const { modelText, savedModelOf } = await import('../harness/fit/saved-model.js');
    writeOutput(model, modelText(savedModelOf(fits[0]!.record, fits[0]!.model!, dataset)));
    say(`wrote ${model}`);
  }
}

async function writeChart(path: string, chart: Chart): Promise<void> {
  await (await import('../reports/charts/write-chart.js')).writeChart(path, chart);
  say(`wrote ${path}`);
}

export async function presentFits(
  fits: readonly Fit[],
  dataset: Dataset,
  name: string,
  to: Destinations,
): Promise<void> {
  const single = fits.length === 1 ? fits[0] : undefined;
  if (to.json) print(fits.map((fit) => toJson(fit, dataset)).join('\n'));
  else if (single) print(describeFit(single, dataset));
  else print(toTerminal(pathTable(fits, SHOWN_SINGULAR_VALUES)));
  for (const { record } of fits) warnUnlessSolved(record);
  if (!fits.some(({ model }) => model)) return;

  const tables = single ? modelTables(single.model!, dataset) : [pathTable(fits)];
  await writeFits(fits, tables, dataset, to);
  if (to.chart) await writeChart(to.chart, pathChart(fits, name));
}

export async function presentValidation(
  validation: Validation,
  dataset: Dataset,
  name: string,
  to: Destinations,
): Promise<void> {
  const { path, cv, chosen, labels } = validation;
  const table = validationTable(validation);
  if (to.json) print(toJson(chosen, dataset));
  else print(`${toTerminal(table)}\n${chosen.model ? describeFit(chosen, dataset) : ''}`);
  if (!cv || !chosen.model) return;

  const tables = [...modelTables(chosen.model, dataset), pathTable(path), table];
  await writeFits([chosen], tables, dataset, to);
  if (to.out) {
    writeOutput(
      join(to.out, 'cv-folds.csv'),
      ['fold', ...labels].map((label) => csvLine([label])),
    );
  }
  if (to.chart) await writeChart(to.chart, cvChart(cv, name));
}
