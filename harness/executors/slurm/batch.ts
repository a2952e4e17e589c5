// A batch is a folder under DIR/slurm with one file per task. Each run is answered with a file, and
// only the submitting process writes results.jsonl, so shared file systems need no locking.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SuiteInstance } from '../../instance/identity.js';
import type { RunSettings } from '../../run/settings.js';
import type { SolverSpec } from '../../registry/spec.js';
import { writeAtomically } from '../../support/files.js';

export interface TaskRun {
  readonly key: string;
  readonly solver: { readonly spec: SolverSpec; readonly name: string; readonly digest: string };
  readonly settings: RunSettings;
}

/** The runs of one problem, which are timed together on one node. */
export interface Task {
  readonly instance: SuiteInstance;
  readonly runs: readonly TaskRun[];
  /** Where the solvers' relative paths start. */
  readonly folder: string;
  /** The memory limit of the runs' settings is then replaced. */
  readonly limitFromNode?: boolean;
}

/** A job array. */
export interface Job {
  readonly id: string;
  readonly cluster?: string;
}

/** What a later command needs in order to find a batch's jobs. */
export interface Submissions {
  readonly clusters?: string;
  readonly jobs: readonly Job[];
}

export function slurmFolder(out: string): string {
  return join(out, 'slurm');
}

/** A batch's folder has the name of its jobs, so they are found even if their ids were never seen. */
export function batchNames(out: string): string[] {
  return existsSync(slurmFolder(out))
    ? readdirSync(slurmFolder(out)).filter((name) => /^nucbench-\w+$/.test(name))
    : [];
}

export function taskFile(batch: string, index: number): string {
  return join(batch, `task-${index}.json`);
}

export function answerFile(batch: string, key: string): string {
  return join(batch, 'answers', `${key}.json`);
}

export function readJson(path: string): unknown {
  return JSON.parse(readFileSync(path, 'utf8'));
}

function submissionsFile(batch: string): string {
  return join(batch, 'jobs.json');
}

export function readSubmissions(batch: string): Submissions | undefined {
  const path = submissionsFile(batch);
  return existsSync(path) ? (readJson(path) as Submissions) : undefined;
}

export function writeSubmissions(batch: string, submissions: Submissions): void {
  writeAtomically(submissionsFile(batch), JSON.stringify(submissions));
}

/** A task that starts after this does nothing, so even a job that we lost sight of repeats no run. */
export function closeBatch(batch: string): void {
  if (existsSync(batch)) writeAtomically(join(batch, 'closed'), '');
}

export function isClosed(batch: string): boolean {
  return !existsSync(batch) || existsSync(join(batch, 'closed'));
}
