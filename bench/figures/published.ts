// The tables and charts of the records in published/, by name.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readResults } from '#dist/harness/records/read-results.js';
import type { RunRecord } from '#dist/harness/records/record.js';
import { meansTable } from '#dist/reports/analysis/means.js';
import { levelsOf, studyOf } from '#dist/reports/analysis/study.js';
import type { Chart } from '#dist/reports/charts/chart.js';
import { buildReport } from '#dist/reports/report.js';
import type { Report } from '#dist/reports/section.js';
import { type Table, withoutEmptyColumns } from '#dist/reports/tables/table.js';
import { InputError } from '#dist/solvers/input-error.js';
import { benchmarkTable } from './benchmarks.js';

const PUBLISHED = 'published';

function choice(ids: readonly string[]): string {
  return ids.length > 0 ? `there are ${ids.join(', ')}` : 'there are none';
}

export class Published {
  readonly warnings: string[] = [];
  private readonly folders: string[];
  private readonly loaded = new Map<string, { records: RunRecord[]; report: Report }>();

  constructor(private readonly root: string) {
    const parent = join(root, PUBLISHED);
    const entries = existsSync(parent) ? readdirSync(parent, { withFileTypes: true }) : [];
    this.folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  }

  report(folder: string): Report {
    return this.load(folder).report;
  }

  /** The folder `bench` stands for the benchmarks' records. */
  table(folder: string, id: string): Table {
    if (folder === 'bench') return benchmarkTable(this.root, id);
    const tables = this.report(folder).sections.flatMap((section) => section.tables ?? []);
    const table = tables.find((one) => one.id === id);
    if (table) return table;
    const ids = tables.map((one) => one.id);
    throw new InputError(`${PUBLISHED}/${folder} has no table "${id}"; ${choice(ids)}`);
  }

  /** A row for each folder, or for each of its tolerances. */
  summary(folders: readonly string[]): Table {
    const rows = folders.flatMap((folder) =>
      levelsOf(studyOf(this.load(folder).records)).map(
        ({ name, study }) => [name ? `${folder} ε=${name}` : folder, study] as const,
      ),
    );
    return withoutEmptyColumns(meansTable('summary', 'Suite', rows));
  }

  /** Folders' names have hyphens too, so the longest that begins the chart's name is its folder. */
  folderOfChart(name: string): string | undefined {
    return this.folders
      .filter((folder) => name.startsWith(`${folder}-`))
      .sort((a, b) => b.length - a.length)[0];
  }

  /** `name` is FOLDER-ID, or the id alone if that begins with the folder's name. */
  chart(name: string): Chart {
    const folder = this.folderOfChart(name);
    if (!folder) {
      throw new InputError(
        `the chart "${name}" must begin with the name of a folder in ${PUBLISHED}/; ${choice(this.folders)}`,
      );
    }
    const nameOf = ({ id }: Chart): string =>
      id.startsWith(`${folder}-`) ? id : `${folder}-${id}`;
    const charts = this.report(folder).sections.flatMap((section) => section.charts ?? []);
    const chart = charts.find((one) => nameOf(one) === name);
    if (chart) return chart;
    throw new InputError(
      `${PUBLISHED}/${folder} has no chart "${name}"; ${choice(charts.map(nameOf))}`,
    );
  }

  private load(folder: string): { records: RunRecord[]; report: Report } {
    if (!this.folders.includes(folder)) {
      throw new InputError(`${PUBLISHED}/ has no folder "${folder}"; ${choice(this.folders)}`);
    }
    if (!this.loaded.has(folder)) {
      const warn = (text: string): void => void this.warnings.push(`${folder}: ${text}`);
      const records = readResults(join(this.root, PUBLISHED, folder), warn);
      const report = buildReport(records);
      report.warnings.forEach(warn);
      this.loaded.set(folder, { records, report });
    }
    return this.loaded.get(folder)!;
  }
}
