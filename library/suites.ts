import type { Progress } from '../harness/records/progress.js';
import { parseRecord } from '../harness/records/parse-record.js';
import type { RunRecord } from '../harness/records/record.js';
import { executeSuite } from '../harness/suite/run-suite.js';
import { readResults } from '../harness/records/read-results.js';
import type { SuiteDefinition } from '../harness/suite/schema.js';
import { suiteFromFile, suiteFromObject } from '../harness/suite/source.js';
import { buildSuite } from '../harness/suite/suite.js';
import { checked, oneOf, text } from '../harness/support/options.js';
import { InputError } from '../solvers/input-error.js';
import type { KernelChoice } from '../solvers/native/active.js';
import { optionOf } from './options.js';

export interface RunSuiteOptions {
  /** The results folder. Runs that it holds already are not repeated. */
  readonly out: string;
  readonly executor?: 'local' | 'slurm';
  /** In place of the suite's. */
  readonly kernels?: KernelChoice;
  /** Called as each run ends. */
  readonly onRecord?: (record: RunRecord) => void;
  /** Called with each note and warning. */
  readonly onMessage?: (text: string) => void;
}

/** Runs a suite file, or a suite whose paths start from the current folder. Returns its records. */
export async function runSuite(
  suite: string | SuiteDefinition,
  options: RunSuiteOptions,
): Promise<RunRecord[]> {
  if (!options?.out) throw new InputError('runSuite needs a results folder, as { out }');
  const { onRecord, onMessage } = options;
  const out = checked('out', options.out, text);
  const executor = checked('executor', options.executor ?? 'local', oneOf(['local', 'slurm']));
  const progress: Progress = (event) => {
    if (event.kind === 'finished') onRecord?.(event.record);
    else if (event.kind !== 'working') onMessage?.(event.text);
  };
  const source =
    typeof suite === 'string' ? suiteFromFile(suite) : suiteFromObject(suite, process.cwd());
  const built = buildSuite(source);
  const kernels = optionOf(options, 'kernels') ?? built.kernels;
  return executeSuite({ ...built, kernels }, { out, executor, progress });
}

/** Writes the report of records, or of results folders, into `out`. Returns the page's path. */
export async function renderReport(
  results: readonly (RunRecord | string)[],
  out: string,
): Promise<string> {
  const records = results.flatMap((item, index) =>
    typeof item === 'string'
      ? readResults(item, (text) => process.emitWarning(text))
      : parseRecord(item, `results[${index}]`),
  );
  if (records.length === 0) throw new InputError('there are no records to report');
  // The charting libraries take a second to load, which only reports should pay.
  const { buildReport } = await import('../reports/report.js');
  const { writeReport } = await import('../reports/write-report.js');
  return writeReport(buildReport(records), out);
}
