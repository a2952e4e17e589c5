// What `check`, `compare` and `history` share.
import { appendFileSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import { writeOutput, writing } from '../harness/support/files.js';
import type { Comparison } from '../harness/gate/judge/comparison.js';
import type { Sampling } from '../harness/gate/check.js';
import type { Preparation } from '../harness/gate/checkout/contenders.js';
import type { Criterion, Verdict } from '../harness/gate/judge/ratio-test.js';
import { duration, nonEmpty, type Parser } from './arguments.js';
import { EXIT } from './exit-codes.js';
import { print, showProgress } from './output.js';

const DEFAULT_BUDGET_SECONDS = 300;

export interface PairingFlags {
  readonly build?: string;
  readonly budget: number;
}

export interface GateFlags extends Criterion {
  readonly exactOnly?: boolean;
  readonly markdown?: string;
  readonly junit?: string;
  readonly json?: string | true;
}

/** Takes 10%, 10 and 0.1 alike. */
function share(least: number, most: number, why: string): Parser<number> {
  return (text) => {
    const number = Number(text.replace(/%$/, '') || NaN);
    const value = text.endsWith('%') || number >= 1 ? number / 100 : number;
    if (!(value >= least && value <= most)) {
      throw new InvalidArgumentError(`It must be from ${100 * least}% to ${100 * most}%; ${why}.`);
    }
    return value;
  };
}

export function withCriterionFlags(command: Command): Command {
  return command
    .option(
      '--threshold <share>',
      'growth in time or memory that still passes',
      share(0.005, 10, 'outside that the gate could never pass, or never fire'),
      0.1,
    )
    .option(
      '--confidence <share>',
      'that all the intervals hold',
      share(0.5, 0.9999, 'above that the gate could never fire'),
      0.95,
    )
    .option('--exact-only', 'judge statuses, accuracy and iterations, but not time or memory')
    .option('--json [file]', 'write JSON; with no file, print it in place of the table');
}

export function withGateFlags(command: Command): Command {
  return withCriterionFlags(command)
    .option('--markdown <file>', 'write Markdown, for a pull request', nonEmpty)
    .option('--junit <file>', 'write JUnit XML', nonEmpty);
}

export function withPairingFlags(command: Command, built: string): Command {
  return command
    .option('--build <command>', `a shell command that prepares ${built}`, nonEmpty)
    .option(
      '--budget <duration>',
      'for the pairs of one comparison, in seconds unless it has a unit',
      duration,
      DEFAULT_BUDGET_SECONDS,
    );
}

export function samplingOf(flags: GateFlags & PairingFlags): Preparation & Sampling {
  const { build, threshold, confidence, budget: budgetSeconds, exactOnly = false } = flags;
  const cwd = process.cwd();
  return { build, threshold, confidence, budgetSeconds, exactOnly, cwd, progress: showProgress };
}

export function exitCodeOf(verdict: Verdict): number {
  if (verdict === 'regression') return EXIT.notGood;
  return verdict === 'undecided' ? EXIT.undecided : EXIT.done;
}

export async function presentComparison(
  comparison: Comparison,
  { markdown, junit, json }: GateFlags,
): Promise<void> {
  const { gateJunit, gateMarkdown, gateTerminal } = await import('../reports/gate/outputs.js');
  const jsonText = `${JSON.stringify(comparison, null, 2)}\n`;
  print(json === true ? jsonText : gateTerminal(comparison));
  if (typeof json === 'string') writeOutput(json, jsonText);
  if (markdown) writeOutput(markdown, gateMarkdown(comparison));
  if (junit) writeOutput(junit, gateJunit(comparison));
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (summary) writing(summary, () => appendFileSync(summary, `\n${gateMarkdown(comparison)}`));
  process.exitCode = exitCodeOf(comparison.verdict);
}
