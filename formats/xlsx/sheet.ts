// A sheet's XML as rows of cells, as its user sees them.
import { damaged } from '../bytes.js';
import { quoted, type Row } from '../delimited/format.js';
import { addressOf, type Survey } from './survey.js';
import { RichText, type Workbook } from './workbook.js';
import { walkXml } from './xml.js';

const DAY_SECONDS = 86_400;

interface Cell {
  column: number;
  type?: string;
  style?: string;
  value?: string;
  formula?: string;
}

/** A date is a label, as it is in a CSV file, though the sheet stores a count of days. */
function dateText(days: number, epoch: number): string {
  const date = new Date(epoch + 1000 * Math.round(days * DAY_SECONDS));
  if (Number.isNaN(date.getTime())) return '#NUM!';
  return date.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
}

function contentOf(path: string, cell: Cell, book: Workbook): string | number {
  const { type = 'n', style = '0', value, formula } = cell;
  // Programs that write formulas leave their values for a spreadsheet to work out.
  if (!value) return formula === undefined || type === 'str' ? '' : `=${formula}`;
  if (type === 'b') return value === '0' ? 'FALSE' : 'TRUE';
  if (type === 's') {
    const text = book.strings[Number(value)];
    if (text === undefined) throw damaged(path, `its shared string ${quoted(value)} is missing`);
    return text;
  }
  const number = Number(value);
  if (type !== 'n' || !Number.isFinite(number)) return value;
  return book.dateStyles[Number(style)] ? dateText(number, book.epoch) : number;
}

/** Calls `take` with each row that has anything in it, until it returns true. */
export function forEachSheetRow(
  path: string,
  xml: string,
  book: Workbook,
  survey: Survey | undefined,
  take: (row: Row) => boolean | void,
): void {
  const rich = new RichText();
  let line = 0;
  let cells: string[] = [];
  let numbers: (number | undefined)[] = [];
  let cell: Cell = { column: -1 };
  /** By column, the merged cells that reach down to this row. */
  const merged = new Map<number, { content: string | number; lastLine: number }>();
  const store = (column: number, content: string | number): void => {
    const text = `${content}`.trim();
    if (text === '') return;
    while (cells.length < column) cells.push('');
    cells[column] = text;
    if (typeof content === 'number') numbers[column] = content;
  };
  const endCell = (): void => {
    const { column, formula } = cell;
    if (formula !== undefined && survey?.uncalculated.has(column)) cell.value = undefined;
    const content = contentOf(path, cell, book);
    store(column, content);
    const lastLine = survey?.mergedDown.size && survey.mergedDown.get(`${line}:${column}`);
    if (lastLine) merged.set(column, { content, lastLine });
  };
  const endRow = (): boolean | void => {
    if (cells.length === 0) return false;
    for (const [column, { content, lastLine }] of merged) {
      if (lastLine < line) merged.delete(column);
      else store(column, content);
    }
    return take({ line, cells, numbers });
  };
  walkXml(path, xml, {
    open(name, attribute) {
      rich.open(name);
      if (name === 'row') {
        const next = Number(attribute('r') ?? line + 1);
        if (!(next > line)) throw damaged(path, `its rows are out of order after row ${line}`);
        [line, cells, numbers, cell] = [next, [], [], { column: -1 }];
      } else if (name === 'c') {
        const reference = attribute('r');
        const column =
          reference === undefined ? cell.column + 1 : addressOf(path, reference).column;
        cell = { column, type: attribute('t'), style: attribute('s') };
      }
    },
    close(name, text) {
      rich.close(name, text);
      if (name === 'v') cell.value = text;
      else if (name === 'f') cell.formula = text;
      else if (name === 'is') cell.value = rich.take();
      else if (name === 'c') endCell();
      return name === 'row' && endRow();
    },
  });
}
