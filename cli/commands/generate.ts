import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, type Command } from 'commander';
import { matrixLines } from '../../formats/write-csv.js';
import {
  generate,
  GENERATOR_NAMES,
  type GeneratorName,
  type GeneratorSpec,
} from '../../generators/generators.js';
import { isFile, writeOutput } from '../../harness/support/files.js';
import { RULES } from '../../harness/support/options.js';
import { InputError } from '../../solvers/input-error.js';
import { flagOf, nonEmpty } from '../arguments.js';
import { print } from '../output.js';

/** An earlier instance may be overwritten, but not a file with column names of the user's own. */
function refuseUsersFile(path: string): void {
  if (!isFile(path)) return;
  const start = Buffer.alloc(3);
  const file = openSync(path, 'r');
  readSync(file, start);
  closeSync(file);
  if (!/^[xy]1[,\n]$/.test(start.toString())) {
    throw new InputError(`${path} exists, and is not a generated instance; choose another --out`);
  }
}

function writeInstance(
  generator: GeneratorName,
  { out, ...knobs }: Omit<GeneratorSpec, 'generator'> & { out: string },
): void {
  const { A, B, predictorNames, responseNames } = generate({ generator, ...knobs });
  const [predictors, responses] = [join(out, 'predictors.csv'), join(out, 'responses.csv')];
  [predictors, responses].forEach(refuseUsersFile);
  writeOutput(predictors, matrixLines(A, predictorNames));
  writeOutput(responses, matrixLines(B, responseNames));
  print(`${predictors}\n${responses}`);
}

export function addGenerate(program: Command): void {
  program
    .command('generate')
    .description('write a seeded instance as predictors.csv and responses.csv')
    .addArgument(new Argument('<generator>').choices(GENERATOR_NAMES))
    .requiredOption('--q <n>', 'responses', flagOf(RULES.q))
    .option('--p <n>', 'predictors (default: 2q; wide: 10q)', flagOf(RULES.p))
    .option('--l <n>', 'rows (default: 10q; wide: 2q)', flagOf(RULES.l))
    .option('--rank <n>', 'of the true coefficients (default: q/5, rounded up)', flagOf(RULES.rank))
    .option(
      '--noise <sd>',
      'beside a signal of variance about 1 (default: 0.5)',
      flagOf(RULES.noise),
    )
    .option(
      '--condition <number>',
      'of correlated predictors (default: 1000)',
      flagOf(RULES.condition),
    )
    .option('--seed <n>', 'the same seed always gives the same instance', flagOf(RULES.seed), 1)
    .requiredOption('--out <dir>', 'the folder for the two files', nonEmpty)
    .action(writeInstance);
}
