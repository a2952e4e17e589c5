// What must be known of a whole sheet before its first row can be read.
import { damaged } from '../bytes.js';
import { quoted } from '../delimited/format.js';
import type { Workbook } from './workbook.js';
import { walkXml } from './xml.js';

export interface Address {
  /** From 1, as the sheet shows it. */
  readonly line: number;
  /** From 0. */
  readonly column: number;
}

export interface Survey {
  /** For each cell that is merged with those below it, by `line:column`, the last of their lines. */
  readonly mergedDown: ReadonlyMap<string, number>;
  /** The columns whose formulas hold a placeholder in place of their value. */
  readonly uncalculated: ReadonlySet<number>;
}

export function addressOf(path: string, reference: string): Address {
  const [, letters, digits] = /^([A-Z]{1,3})(\d+)$/.exec(reference) ?? [];
  if (!letters) throw damaged(path, `it has a cell called ${quoted(reference)}`);
  const column = [...letters].reduce(
    (number, letter) => 26 * number + letter.charCodeAt(0) - 64,
    0,
  );
  return { line: Number(digits), column: column - 1 };
}

export function hasFormulas(xml: string): boolean {
  return /<(?:\w+:)?f[\s/>]/.test(xml);
}

function mergedDown(path: string, xml: string): Map<string, number> {
  const merged = new Map<string, number>();
  const ranges = /<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}\d+):[A-Z]{1,3}(\d+)["']/g;
  for (const [, first, last] of xml.matchAll(ranges)) {
    const { line, column } = addressOf(path, first!);
    merged.set(`${line}:${column}`, Number(last));
  }
  return merged;
}

/**
 * XlsxWriter and its like store 0 for every formula, and ask the spreadsheet to calculate on opening.
 * Others ask that too but store true values, so only a column of nothing but zeros is distrusted.
 */
function uncalculatedColumns(path: string, xml: string): Set<number> {
  const allZero = new Map<number, boolean>();
  let [column, isFormula] = [-1, false];
  walkXml(path, xml, {
    open(name, attribute) {
      if (name === 'row') column = -1;
      else if (name === 'f') isFormula = true;
      else if (name === 'c') {
        const reference = attribute('r');
        column = reference === undefined ? column + 1 : addressOf(path, reference).column;
        isFormula = false;
      }
    },
    close(name, text) {
      if (name !== 'v' || !isFormula) return;
      allZero.set(column, (allZero.get(column) ?? true) && Number(text) === 0);
    },
  });
  return new Set([...allZero.keys()].filter((j) => allZero.get(j)));
}

export function surveySheet(path: string, xml: string, book: Workbook): Survey {
  const mayBeStale = book.needsCalculation && hasFormulas(xml);
  return {
    mergedDown: mergedDown(path, xml),
    uncalculated: mayBeStale ? uncalculatedColumns(path, xml) : new Set(),
  };
}
