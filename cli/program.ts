// Commands import their machinery when they run, so that --help starts at once.
import { Command, CommanderError } from 'commander';
import { VERSION } from '../harness/support/installation.js';
import { InputError, messageOf } from '../solvers/input-error.js';
import { addCheck } from './commands/check.js';
import { addCompare } from './commands/compare.js';
import { addConform } from './commands/conform.js';
import { addExport } from './commands/export.js';
import { addGenerate } from './commands/generate.js';
import { addHistory } from './commands/history.js';
import { addPredict } from './commands/predict.js';
import { addReport } from './commands/report.js';
import { addRun } from './commands/run.js';
import { addSolve } from './commands/solve.js';
import { addSolvers } from './commands/solvers.js';
import { addTable1 } from './commands/table1.js';
import { EXIT } from './exit-codes.js';
import { say } from './output.js';

function createProgram(): Command {
  const program = new Command('nucbench')
    .description('Benchmarks and solvers for nuclear-norm regularised multivariate regression')
    .version(VERSION)
    .allowExcessArguments(false)
    .exitOverride();
  for (const add of [
    addTable1,
    addRun,
    addSolve,
    addPredict,
    addExport,
    addGenerate,
    addReport,
    addCheck,
    addCompare,
    addHistory,
    addSolvers,
    addConform,
  ]) {
    add(program);
  }
  return program;
}

/** Carries out one command line, and leaves its result in `process.exitCode`. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    // Exit code 1 means a regression, so not even a bug of ours may end with it.
    process.exitCode =
      error instanceof CommanderError && error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    if (error instanceof InputError) say(`error: ${error.message}`);
    else if (!(error instanceof CommanderError)) {
      say(
        `error: ${messageOf(error)}\nThis may be a bug in nucbench; NUCBENCH_DEBUG=1 shows where.`,
      );
      if (process.env.NUCBENCH_DEBUG) console.error(error);
    }
  }
}
