// Turns cells into numbers, learning the file's decimal mark on the way.
import { InputError } from '../../solvers/input-error.js';
import { LIMITS } from '../dataset.js';
import type { Spelling } from '../spelling.js';
import { type DecimalMark, quoted } from './format.js';
import { looksMissing, looksNumeric, parseNumber, provenMark } from './numbers.js';

/** A cell such as 1,234, whose value depends on a mark that no cell has shown yet. */
interface Undecided {
  readonly values: Float64Array;
  readonly index: number;
  readonly cell: string;
}

export function formulaFault(cell: string): string {
  return `${quoted(cell)} is a formula with no stored value; open the file in a spreadsheet, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it`;
}

export class CellReader {
  private readonly undecided: Undecided[] = [];
  private firstUndecidedPlace = '';
  private mark?: DecimalMark;

  constructor(
    private readonly given: DecimalMark | undefined,
    private readonly spell: Spelling,
  ) {
    this.mark = given;
  }

  /** Stores a cell in `values`, and returns whether it is a number that can be used. */
  read(values: Float64Array, index: number, cell: string | number, place: () => string): boolean {
    const isText = typeof cell === 'string';
    if (isText) this.mark ??= provenMark(cell);
    const value = isText ? parseNumber(cell, this.mark ?? 'point') : cell;
    if (value === undefined || Math.abs(value) > LIMITS.magnitude) return false;
    if (isText && !this.mark && /[.,]/.test(cell)) {
      if (this.undecided.push({ values, index, cell }) === 1) this.firstUndecidedPlace = place();
    }
    values[index] = value;
    return true;
  }

  /** What is wrong with a cell that `read` refused. */
  faultOf(cell: string): string {
    if (cell === '') return 'the value is missing';
    if (looksMissing(cell)) return `the value is missing or not finite (${quoted(cell)})`;
    if (parseNumber(cell, this.mark ?? 'point') !== undefined) {
      return `${quoted(cell)} is beyond the limit of ±${LIMITS.magnitude}`;
    }
    if (looksNumeric(cell)) {
      const other = this.spell('decimal', this.mark === 'point' ? 'comma' : 'point');
      return this.given
        ? `${quoted(cell)} does not use the decimal ${this.mark} that was asked for; ${other} reads it`
        : `${quoted(cell)} does not use the decimal ${this.mark} of the rest of the file; write every number with the same mark`;
    }
    return cell.startsWith('=') ? formulaFault(cell) : `${quoted(cell)} is not a number`;
  }

  /** Settles the undecided cells. `pointIsUsual` holds except in files with semicolons. */
  finish(pointIsUsual: boolean): void {
    const [first] = this.undecided;
    if (!first) return;
    if (!this.mark && !(pointIsUsual && this.undecided.every(({ cell }) => !cell.includes(',')))) {
      throw new InputError(
        `${this.firstUndecidedPlace}: ${quoted(first.cell)} could be a decimal or a number of thousands; set ${this.spell('decimal', 'point')} or ${this.spell('decimal', 'comma')}`,
      );
    }
    for (const { values, index, cell } of this.undecided) {
      values[index] = parseNumber(cell, this.mark ?? 'point')!;
    }
  }
}
