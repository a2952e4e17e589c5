import type { RunRecord } from '../harness/records/record.js';
import { listed } from '../reports/analysis/finding.js';
import { buildReport } from '../reports/report.js';
import { briefReport, fullReport } from '../reports/terminal-report.js';
import { writeReport } from '../reports/write-report.js';
import { print, say } from './output.js';

/** Prints the report, and writes its files. */
export async function publish(
  records: readonly RunRecord[],
  folder: string,
  { verbose }: { readonly verbose?: boolean },
): Promise<void> {
  const report = buildReport(records);
  const { text, warnings, omitted } = (verbose ? fullReport : briefReport)(report);
  print(`\n${text}`);
  warnings.forEach((warning) => say(warning));
  say(`\nwrote ${await writeReport(report, folder)}, with its charts/ and tables/`);
  if (!verbose) say(`--verbose prints ${listed([...omitted, 'every table'])}`);
}
