// Follows a suite over a range of commits, and keeps what it measures in a folder.
import { relative } from 'node:path';
import { namesOf } from '../../instance/identity.js';
import { readableValues } from '../../../solvers/option-values.js';
import { currentEnvironment, describeMachine } from '../../records/environment.js';
import { lockFolder } from '../../records/lock.js';
import { resolveSolvers } from '../../registry/resolve.js';
import { settleKernels } from '../../run/kernels.js';
import type { Suite } from '../../suite/suite.js';
import { makeFolder } from '../../support/files.js';
import { VERSION } from '../../support/installation.js';
import type { Sampling } from '../check.js';
import { topOf } from '../checkout/checkout.js';
import type { Preparation } from '../checkout/contenders.js';
import { realPath } from '../checkout/tree.js';
import { commitsBetween } from './commits.js';
import { follow, type History } from './follow.js';
import { Journal } from './journal.js';
import { CommitMeasurer } from './measurer.js';

export interface HistoryRequest extends Preparation, Sampling {
  readonly from: string;
  readonly to: string;
  /** How many even steps the range is cut into, before any is bisected. */
  readonly steps: number;
  readonly out: string;
  readonly fresh: boolean;
}

export async function history(suite: Suite, request: HistoryRequest): Promise<History> {
  const { cwd, build, threshold, confidence, exactOnly, out } = request;
  const top = await topOf(cwd, `no repository opens in ${cwd}`);
  const commits = await commitsBetween(top, request.from, request.to);
  const working = await resolveSolvers(suite.solvers, { folder: suite.folder }, suite.limits);
  const sizes = suite.instances.map(({ identity }) => identity);
  const libraries = settleKernels(working, sizes, suite, request.progress);
  const conditions = {
    instances: suite.instances.map((instance) => [namesOf(instance), instance.identity.hash]),
    solvers: working.map(({ spec, name }) => [readableValues(spec), name]),
    folders: [suite.folder, cwd].map((folder) => relative(top, realPath(folder))),
    settings: [suite.tolerances, suite.absolute, suite.limits, suite.threads, ...libraries],
    request: { build, threshold, confidence, exactOnly },
    machine: [describeMachine(currentEnvironment(suite.threads)), VERSION],
  };

  makeFolder(out);
  const unlock = await lockFolder(out);
  try {
    const journal = new Journal(out, conditions, request.fresh);
    const measurer = new CommitMeasurer(top, commits, suite, working, request, journal);
    return await follow(measurer, commits, request, request.steps);
  } finally {
    unlock();
  }
}
