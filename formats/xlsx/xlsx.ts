// Excel's .xlsx. A sheet is laid out as freely as a CSV file, and is read by the same rules.
import { chooseEntry } from '../arrays.js';
import { checkCells } from '../dataset.js';
import type { Reading, Row } from '../delimited/format.js';
import { isComment } from '../delimited/header.js';
import { detectLayout } from '../delimited/layout.js';
import { looksLikeValue } from '../delimited/numbers.js';
import { SAMPLE_LINES } from '../delimited/rows.js';
import { rowTable } from '../table/row-table.js';
import type { DataFile } from '../table/table.js';
import type { Archive } from '../zip.js';
import { forEachSheetRow } from './sheet.js';
import { hasFormulas, surveySheet } from './survey.js';
import { readWorkbook, type Workbook } from './workbook.js';

/** From a row's first value to its end. Rows that are merely formatted have none. */
const FILLED_ROW = /<(?:\w+:)?(?:v|is|f)\b.*?(?:<\/(?:\w+:)?row>|$)/s;

function countFilledRows(xml: string): number {
  let count = 0;
  for (const filledRow = new RegExp(FILLED_ROW, 'gs'); filledRow.test(xml);) count++;
  return count;
}

function hasNumbers(path: string, xml: string, book: Workbook): boolean {
  let found = false;
  forEachSheetRow(path, xml, book, undefined, ({ cells }) => (found = cells.some(looksLikeValue)));
  return found;
}

/** With no name given, sheets that are hidden, empty or only prose do not count. */
function chooseSheet(
  file: string,
  archive: Archive,
  book: Workbook,
  wanted?: string,
): { name: string; xml: string } {
  const { sheets } = book;
  const unpack = ({ name, part }: (typeof sheets)[number]): { name: string; xml: string } => ({
    name,
    xml: archive.read(part).toString(),
  });
  if (wanted !== undefined) return unpack(chooseEntry(file, sheets, wanted, 'sheet'));
  const filled = sheets
    .filter(({ hidden }) => !hidden)
    .map(unpack)
    .filter(({ xml }) => FILLED_ROW.test(xml));
  const numeric = filled.filter(({ name, xml }) => hasNumbers(`${file}:${name}`, xml, book));
  return chooseEntry(file, numeric.length > 0 ? numeric : filled, undefined, 'filled sheet');
}

export function openXlsx(
  file: string,
  archive: Archive,
  wanted: string | undefined,
  format: Reading,
): DataFile {
  const book = readWorkbook(file, archive);
  const { name, xml } = chooseSheet(file, archive, book, wanted);
  const path = `${file}:${name}`;
  const survey = surveySheet(path, xml, book);
  const comments = new Set<number>();
  const forEachRow = (take: (row: Row) => boolean | void): void =>
    forEachSheetRow(path, xml, book, survey, (row) => {
      if (row.line <= (format.skip ?? 0)) return false;
      if (row.cells.length > 1 || !isComment(row)) return take(row);
      comments.add(row.line);
      return false;
    });
  const firstRows = (count: number): Row[] => {
    const rows: Row[] = [];
    forEachRow((row) => rows.push(row) >= count);
    return rows;
  };
  return {
    path,
    plainRows: () => firstRows(Infinity),
    table(allowText, given) {
      const hints = { allowText, isSheet: true };
      const layout = detectLayout(path, firstRows(SAMPLE_LINES), { ...format, ...given }, hints);
      const capacity = countFilledRows(xml);
      checkCells(path, capacity, layout.width);
      return rowTable(
        {
          path,
          spell: format.spell,
          capacity,
          forEachRow: (take) => forEachRow((row) => void take(row)),
          comments,
          decimal: format.decimal,
          isSheet: true,
          hasFormulas: hasFormulas(xml),
          notes: [],
        },
        layout,
      );
    },
  };
}
