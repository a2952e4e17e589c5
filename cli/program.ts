// Commands import their machinery when they run, so that --help starts at once.
import { Command, CommanderError } from 'commander';
import { VERSION } from '../harness/support/installation.js';
import { InputError, messageOf } from '../solvers/input-error.js';
import { OutOfMemoryError } from '../solvers/linalg/address-space.js';
import { EXIT } from './exit-codes.js';
import { say } from './output.js';

/** In the order of the help. */
const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ['table1', async () => (await import('./commands/table1.js')).addTable1],
  ['run', async () => (await import('./commands/run.js')).addRun],
  ['solve', async () => (await import('./commands/solve.js')).addSolve],
  ['predict', async () => (await import('./commands/predict.js')).addPredict],
  ['export', async () => (await import('./commands/export.js')).addExport],
  ['generate', async () => (await import('./commands/generate.js')).addGenerate],
  ['report', async () => (await import('./commands/report.js')).addReport],
  ['check', async () => (await import('./commands/check.js')).addCheck],
  ['compare', async () => (await import('./commands/compare.js')).addCompare],
  ['history', async () => (await import('./commands/history.js')).addHistory],
  ['solvers', async () => (await import('./commands/solvers.js')).addSolvers],
  ['conform', async () => (await import('./commands/conform.js')).addConform],
]);

/** A line that starts with a command's name needs none of the others. */
async function createProgram(first = ''): Promise<Command> {
  const program = new Command('nucbench')
    .description('Benchmarks and solvers for nuclear-norm regularised multivariate regression')
    .version(VERSION)
    .allowExcessArguments(false)
    .exitOverride();
  const loaders = COMMANDS.has(first) ? [COMMANDS.get(first)!] : [...COMMANDS.values()];
  for (const add of await Promise.all(loaders.map((load) => load()))) add(program);
  return program;
}

/** Carries out one command line, and leaves its result in `process.exitCode`. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  try {
    const program = await createProgram(args[0]);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    // Exit code 1 means a regression, so not even a bug of ours may end with it.
    process.exitCode =
      error instanceof CommanderError && error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    if (error instanceof InputError || error instanceof OutOfMemoryError) {
      say(`error: ${error.message}`);
    } else if (!(error instanceof CommanderError)) {
      say(
        `error: ${messageOf(error)}\nThis may be a bug in nucbench; NUCBENCH_DEBUG=1 shows where.`,
      );
      if (process.env.NUCBENCH_DEBUG) console.error(error);
    }
  }
}
