// A and B from two files, or from the columns of one.
import { InputError } from '../solvers/input-error.js';
import { type Matrix, maxAbs } from '../solvers/linalg/matrix.js';
import { ColumnChooser, type ColumnList } from './columns.js';
import { checkSize, type Dataset, type KeptRows, LIMITS } from './dataset.js';
import { type FileFormat, listed, quoted } from './delimited/format.js';
import { openFile } from './open.js';
import { openPair, selectPair } from './pair.js';
import { compareRowNames } from './row-names.js';
import { withoutSharedKey } from './shared-key.js';
import { asFlag, forFile, type Spelling } from './spelling.js';
import { completeRows } from './table/complete-rows.js';
import { encode, encodedNames, encodingOf } from './table/encode.js';
import { headerNotes, keptRowNames, selectAlone, type Selection } from './table/selection.js';
import type { Table } from './table/table.js';
import { columnTitle, type Request } from './table/variables.js';

interface Cleaning {
  readonly format?: FileFormat;
  /** The predictors to encode, or `true` for all that are text. */
  readonly categorical?: boolean | ColumnList;
  readonly dropMissing?: boolean;
}

export interface TwoFiles extends Cleaning {
  readonly predictors: string;
  readonly responses: string;
  readonly predictorsFormat?: FileFormat;
  readonly responsesFormat?: FileFormat;
}

export interface OneFile extends Cleaning {
  readonly data: string;
  /** Names, positions or ranges of columns. */
  readonly responses: ColumnList;
  /** Default: every column that is not a response. */
  readonly predictors?: ColumnList;
}

export type FileSpec = TwoFiles | OneFile;

function categoricalColumns(table: Table, { categorical }: Cleaning): number[] {
  if (categorical === undefined || typeof categorical === 'boolean') return [];
  return [...new Set(new ColumnChooser(table).choose(categorical).columns)];
}

/** Row names are a predictor only if they are to be encoded. */
function availableColumns(
  { valueColumns, rowNameColumn = -1 }: Table,
  categorical: number[],
): readonly number[] {
  return categorical.includes(rowNameColumn) ? [rowNameColumn, ...valueColumns] : valueColumns;
}

function rowNameOption({ table, variables, asked }: Selection, name: string): [string, string][] {
  const { isDeclared, rowNameColumn, valueColumns, spell } = table;
  const { index } = variables[0]!;
  const isFirst = rowNameColumn === undefined && index === valueColumns[0];
  const mayGo = !isDeclared && variables.length > 1 && !asked.includes(index);
  return isFirst && mayGo ? [[name, spell('rowNames', true)]] : [];
}

function assemble(
  left: Selection,
  right: Selection,
  kept: KeptRows,
  notes: readonly string[],
): Dataset {
  const encoding = encodingOf(left.table, left.variables, kept);
  const responses = encodingOf(right.table, right.variables, kept);
  const [predictorNames, responseNames] = [
    encodedNames(encoding, 'x'),
    encodedNames(responses, 'y'),
  ];
  checkSize(kept.rows.length, predictorNames.length, responseNames.length);
  const encoded = encoding.columns.flatMap(({ position, levels }) =>
    levels ? `${columnTitle(left.table, position - 1)} (${levels.length})` : [],
  );
  const encodingNote = `${left.table.path}: made a 0/1 predictor for each level of ${listed(encoded)}`;
  return {
    A: encode(left, left.variables, encoding, kept),
    B: encode(right, right.variables, responses, kept),
    predictorNames,
    responseNames,
    notes: encoded.length > 0 ? [...notes, encodingNote] : notes,
    kept,
    encoding,
    rowNames: keptRowNames(left, kept) ?? keptRowNames(right, kept),
    rowNameOptions: new Map([
      ...rowNameOption(left, predictorNames[0]!),
      ...rowNameOption(right, responseNames[0]!),
    ]),
  };
}

function readTwoFiles(spec: TwoFiles, spell: Spelling): Dataset {
  const { dropMissing = false } = spec;
  const formats = [
    { ...spec.format, ...spec.predictorsFormat, spell: forFile(spell, 'predictors') },
    { ...spec.format, ...spec.responsesFormat, spell: forFile(spell, 'responses') },
  ] as const;
  const tables = openPair([spec.predictors, spec.responses], formats, Boolean(spec.categorical));
  const categorical = categoricalColumns(tables[0], spec);
  const columns = availableColumns(tables[0], categorical);
  const requests: [Request, Request] = [
    { columns, categorical, predictors: columns, encodeText: spec.categorical === true },
    { columns: tables[1].valueColumns },
  ];
  const { left, right, aboutKey } = withoutSharedKey(
    ...selectPair(tables, requests, formats, dropMissing),
    { categorical, hasNoKey: formats.some(({ rowNames }) => rowNames === false) },
  );
  const files = `${left.table.path} and ${right.table.path}`;
  const [leftNames, rightNames] = [left, right].map(({ cells, rows }) =>
    cells.rowNames?.slice(0, rows),
  );
  const aboutRowNames = compareRowNames(leftNames, rightNames, files);
  const { kept, notes } = completeRows(
    { path: files, spell },
    { rowPlace: (row) => `sample ${row + 1}` },
    [...left.variables, ...right.variables],
    left.rows,
    { drop: dropMissing, optional: left.variables },
  );
  return assemble(left, right, kept, [
    ...left.notes,
    ...right.notes,
    ...headerNotes(tables, [formats[0].header, formats[1].header]),
    ...aboutKey,
    ...aboutRowNames,
    ...notes,
  ]);
}

function requestOf(table: Table, spec: OneFile): Request & { predictors: readonly number[] } {
  const chooser = new ColumnChooser(table);
  const responses = chooser.choose(spec.responses);
  const chosen = spec.predictors === undefined ? undefined : chooser.choose(spec.predictors);
  const categorical = categoricalColumns(table, spec);
  const isResponse = new Set(responses.columns);
  const predictors =
    chosen?.columns ?? availableColumns(table, categorical).filter((j) => !isResponse.has(j));
  const title = (j: number): string => `column ${quoted(columnTitle(table, j))} of ${table.path}`;

  const columns = [...predictors, ...responses.columns];
  const used = new Set<number>();
  for (const j of columns) {
    if (used.has(j)) throw new InputError(`${title(j)} is picked twice`);
    used.add(j);
  }
  const stray = categorical.find((j) => isResponse.has(j) || !used.has(j));
  if (stray !== undefined) {
    throw new InputError(`${title(stray)} is not a predictor, so it cannot be categorical`);
  }
  const required = [...responses.columns, ...(chosen?.singles ?? [])];
  return { columns, predictors, categorical, required, encodeText: spec.categorical === true };
}

function readOneFile(spec: OneFile, spell: Spelling): Dataset {
  const { format = {}, dropMissing = false } = spec;
  const table = openFile(spec.data, { ...format, spell }).table();
  const request = requestOf(table, spec);
  const p = request.predictors.length;
  if (table.rows !== undefined) checkSize(table.rows, p, request.columns.length - p);
  const selection = selectAlone(table, request, { totals: format.totals, dropMissing });

  const isPredictor = new Set(request.predictors);
  const side = (ofPredictors: boolean): Selection => ({
    ...selection,
    variables: selection.variables.filter(({ index }) => isPredictor.has(index) === ofPredictors),
  });
  const [left, right] = [side(true), side(false)];
  const notes = [...selection.notes, ...headerNotes([table], [format.header])];
  if (left.variables.length === 0 || right.variables.length === 0) {
    const problem = `${table.path} needs at least one predictor and one response`;
    throw new InputError([problem, ...notes].join('\nnote: '));
  }
  const used = new Set(request.columns);
  const unused = table.valueColumns.filter((j) => !used.has(j)).map((j) => columnTitle(table, j));
  if (unused.length > 0) notes.push(`${table.path}: not using column ${listed(unused)}`);
  return assemble(left, right, selection.kept, notes);
}

export function checkMagnitude(what: string, { data }: Matrix): void {
  const size = maxAbs(data);
  if (size > LIMITS.magnitude || (size > 0 && size < 1 / LIMITS.magnitude)) {
    throw new InputError(
      `the largest of the ${what} is ${size}, outside the limits of 1e-60 to 1e60; change their units`,
    );
  }
}

export function readDataset(spec: FileSpec, spell = asFlag): Dataset {
  const dataset = 'data' in spec ? readOneFile(spec, spell) : readTwoFiles(spec, spell);
  checkMagnitude('predictors', dataset.A);
  checkMagnitude('responses', dataset.B);
  return dataset;
}
