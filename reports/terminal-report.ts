// A report in a terminal: by default the finding and one table, on one screen.
import { total } from '../harness/support/statistics.js';
import { plural } from '../harness/support/units.js';
import type { Report } from './section.js';
import { toTerminal, wrap } from './tables/terminal.js';

/** A screen has 40 lines. The rest are for the command's own notes, and where the report is. */
const MAX_LINES = 32;
const MAX_ROWS = 15;
const MAX_WARNINGS = 2;

export interface TerminalReport {
  readonly text: string;
  readonly warnings: readonly string[];
  /** What was left out, such as "2 more notes". */
  readonly omitted: readonly string[];
}

function lineCount(texts: readonly string[]): number {
  return total(texts.map((text) => text.trimEnd().split('\n').length));
}

function warningTexts({ warnings }: Report): string[] {
  return warnings.map((text) => wrap(`warning: ${text}`));
}

/** The finding and the table's rows always appear. The rest does while there is room, by importance. */
export function briefReport(report: Report): TerminalReport {
  const { table, asides } = report.lead;
  const rows = table.rows.slice(0, MAX_ROWS);
  const all = { warnings: warningTexts(report), asides, notes: table.notes ?? [] };
  const kept = { warnings: [] as string[], asides: [] as string[], notes: [] as string[] };
  const text = (): string =>
    [
      wrap(report.finding),
      ...(kept.asides.length > 0 ? [kept.asides.map((aside) => wrap(aside)).join('\n')] : []),
      toTerminal({ ...table, rows, notes: kept.notes }),
    ].join('\n\n');
  for (const kind of ['warnings', 'asides', 'notes'] as const) {
    for (const item of kind === 'warnings' ? all.warnings.slice(0, MAX_WARNINGS) : all[kind]) {
      kept[kind].push(item);
      const essential = kind === 'warnings' && kept.warnings.length === 1;
      if (!essential && lineCount([text(), ...kept.warnings]) > MAX_LINES) kept[kind].pop();
    }
  }
  const omitted = Object.entries({
    row: table.rows.length - rows.length,
    warning: all.warnings.length - kept.warnings.length,
    note: all.asides.length + all.notes.length - kept.asides.length - kept.notes.length,
  });
  return {
    text: text(),
    warnings: kept.warnings,
    omitted: omitted
      .filter(([, count]) => count > 0)
      .map(([noun, count]) => plural(count, `more ${noun}`)),
  };
}

/** Every table and finding. A note that several tables share is printed once. */
export function fullReport(report: Report): TerminalReport {
  const said = new Set<string>();
  const tables = report.sections
    .flatMap((section) => section.tables ?? [])
    .map((table) => {
      const notes = table.notes?.filter((note) => !said.has(note)) ?? [];
      for (const note of notes) said.add(note);
      return toTerminal({ ...table, notes });
    });
  const findings = [report.finding, ...report.paragraphs].map((text) => `${wrap(text)}\n`);
  return { text: [...tables, ...findings].join('\n'), warnings: warningTexts(report), omitted: [] };
}
