// What one task of a job array runs, on its node.
import { InputError } from '../../../solvers/input-error.js';
import { writeAtomically } from '../../support/files.js';
import { InstanceCache } from '../../instance/cache.js';
import { runGroup } from '../../run/run-group.js';
import type { Run } from '../../run/settings.js';
import { resolveSolver } from '../../registry/resolve.js';
import { answerFile, isClosed, readJson, type Task, taskFile } from './batch.js';
import { allocatedMemoryLimit } from './request.js';

async function runTask(batch: string, index: number): Promise<void> {
  if (isClosed(batch)) throw new InputError('this task is no longer wanted');
  const task = readJson(taskFile(batch, index)) as Task;
  const instance = new InstanceCache(task.runs[0]!.settings).prepared(task.instance);
  const runs: Run[] = [];
  for (const { solver, settings } of task.runs) {
    const limits = task.limitFromNode
      ? { ...settings.limits, bytes: allocatedMemoryLimit() }
      : settings.limits;
    // Resolved again, since the version and the BLAS kernel that count are this node's.
    const resolved = await resolveSolver(solver.spec, { folder: task.folder }, limits);
    if (resolved.digest !== solver.digest) {
      throw new InputError(`the source of ${solver.name} changed after it was submitted`);
    }
    runs.push({
      instance,
      solver: { ...resolved, name: solver.name },
      settings: { ...settings, limits },
    });
  }
  await runGroup(runs, {
    finished: (place, record) =>
      writeAtomically(answerFile(batch, task.runs[place]!.key), JSON.stringify(record)),
  });
}

const [batch, offset] = process.argv.slice(2) as [string, string];
try {
  await runTask(batch, Number(offset) + Number(process.env.SLURM_ARRAY_TASK_ID));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
