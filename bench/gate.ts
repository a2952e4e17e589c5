// `npm run bench:gate`: how often `nucbench check` is right, on real runs. Prints the table of
// docs/gate.md. Each comparison is appended to a file, and a second call goes on from there.
import { appendFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command, Option } from 'commander';
import { execa } from 'execa';
import { count } from '#dist/cli/arguments.js';
import type { Comparison } from '#dist/harness/gate/judge/comparison.js';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { currentEnvironment, describeMachine } from '#dist/harness/records/environment.js';
import { makeFolder, writeOutput } from '#dist/harness/support/files.js';
import { distinct, total } from '#dist/harness/support/statistics.js';
import { withEveryCoreBusy } from './busy.js';
import { showTable } from './findings.js';
import { SUBJECTS } from './gate-subjects.js';
import {
  type Change,
  type Outcome,
  readOutcomes,
  type Trial,
  verdictTable,
} from './gate-verdicts.js';
import { CLI, ROOT } from './measure.js';

const BASE_TIMES = 25;
const CHANGES: Record<Change, number> = { identical: 25, '8% more work': 27 };
const MACHINES = ['quiet', 'busy'];

const flags = new Command('bench:gate')
  .addOption(
    new Option('--kinds <kind...>').choices(Object.keys(SUBJECTS)).default(Object.keys(SUBJECTS)),
  )
  .addOption(new Option('--machine <state...>').choices(MACHINES).default(MACHINES))
  .option('--most <n>', 'comparisons of each kind, change and machine', count, Infinity)
  .option('--records <file>', 'delete it to start again', `${ROOT}results/bench-gate.jsonl`)
  .option('--table', 'print what is recorded, and measure nothing')
  .parse()
  .opts<{ kinds: string[]; machine: string[]; most: number; records: string; table?: true }>();

function keyOf({ kind, machine, change, index }: Trial): string {
  return JSON.stringify([kind, machine, change, index]);
}

/** In rounds, so that a benchmark that is cut short has some of every kind. */
function trialsOn(machine: string): Trial[] {
  return flags.kinds
    .flatMap((kind) =>
      Array.from({ length: Math.min(flags.most, SUBJECTS[kind]!.comparisons) }, (_, index) =>
        (Object.keys(CHANGES) as Change[]).map((change) => ({
          kind,
          machine,
          change,
          index,
        })),
      ),
    )
    .flat()
    .sort((a, b) => a.index - b.index);
}

function checkout(folder: string, kind: string, times: number): void {
  const subject = SUBJECTS[kind]!;
  const files = subject.files(times);
  for (const [name, text] of Object.entries(files)) writeOutput(join(folder, name), text);
  const suite = {
    instances: [{ generator: 'uniform', q: subject.q, lambda: 1 }],
    solvers: [`./${Object.keys(files)[0]}`],
  };
  writeOutput(join(folder, 'suite.json'), JSON.stringify(suite));
}

async function compareOnce(trial: Trial): Promise<Outcome> {
  const folder = scratchFolder();
  checkout(join(folder, 'base'), trial.kind, BASE_TIMES);
  checkout(join(folder, 'work'), trial.kind, CHANGES[trial.change]);
  const { stdout, stderr, durationMs } = await execa(
    process.execPath,
    [CLI, 'check', 'suite.json', '--base', '../base', '--threshold', '0.03', '--json'],
    { cwd: join(folder, 'work'), reject: false },
  );
  const comparison = stdout ? (JSON.parse(stdout) as Comparison) : undefined;
  const findings = comparison?.cases[0]!.findings;
  return {
    ...trial,
    verdict: comparison?.verdict ?? 'error',
    ratio: findings?.find(({ metric }) => metric === 'time')?.ratio,
    detail: findings?.map(({ metric, detail }) => `${metric} ${detail}`).join('; ') ?? stderr,
    seconds: durationMs / 1000,
    hardware: describeMachine(currentEnvironment(1)),
  };
}

async function measureOn(machine: string): Promise<void> {
  const done = new Set(readOutcomes(flags.records).map(keyOf));
  for (const trial of trialsOn(machine).filter((one) => !done.has(keyOf(one)))) {
    const outcome = await compareOnce(trial);
    appendFileSync(flags.records, `${JSON.stringify(outcome)}\n`);
    console.error(keyOf(trial), outcome.verdict, outcome.detail, `${outcome.seconds.toFixed(1)} s`);
  }
}

makeFolder(dirname(flags.records));
for (const machine of flags.table ? [] : flags.machine) {
  await (machine === 'busy' ? withEveryCoreBusy(() => measureOn(machine)) : measureOn(machine));
}

const outcomes = readOutcomes(flags.records);
console.log(distinct(outcomes.map(({ hardware }) => hardware)).join('\n'));
console.log(`${(total(outcomes.map(({ seconds }) => seconds)) / 60).toFixed(1)} minutes in all`);
if (outcomes.length > 0) showTable(verdictTable(outcomes));
