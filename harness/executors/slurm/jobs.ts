// The Slurm jobs of one batch: whether any may still run, and how to cancel them.
import { basename } from 'node:path';
import { findProgram } from '../../../solvers/external/inspect.js';
import { closeBatch, type Job, readSubmissions, writeSubmissions } from './batch.js';
import { onClusters, runSlurm, runSlurmNow } from './commands.js';

/** Any other state, even one that a later Slurm adds, may still lead to a run. */
const FINAL_STATE =
  /^(COMPLETED|CANCELLED|FAILED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|PREEMPTED|DEADLINE)$/;

export interface QueuedTask {
  readonly state: string;
  readonly partition: string;
  /** Why it waits. */
  readonly reason: string;
}

export class BatchJobs {
  readonly name: string;
  readonly clusters?: string;
  /** The final states that were seen, which tell why a task left no record. */
  readonly endings = new Set<string>();
  private readonly submitted: Job[];
  private readonly ended = new Set<Job>();
  /** The jobs known to be ours. Slurm reuses ids, so one that was saved earlier may now be another's. */
  private readonly confirmed = new Set<Job>();

  /** `clusters` is for a new batch. One that was submitted before has its own saved in `folder`. */
  constructor(
    readonly folder: string,
    clusters?: string,
  ) {
    const submissions = readSubmissions(folder) ?? { clusters, jobs: [] };
    this.name = basename(folder);
    this.clusters = submissions.clusters;
    this.submitted = [...submissions.jobs];
  }

  save(): void {
    writeSubmissions(this.folder, { clusters: this.clusters, jobs: this.submitted });
  }

  add(job: Job): void {
    this.submitted.push(job);
    this.confirmed.add(job);
    this.save();
  }

  /** The tasks that may still run, or nothing if Slurm does not say. */
  async unfinished(): Promise<QueuedTask[] | undefined> {
    const listed = await this.listByName();
    if (listed?.length !== 0 || !findProgram('scontrol')) return listed;
    // A listing can leave jobs out, so each is asked for by its id before it counts as ended.
    for (const job of this.submitted.filter((each) => !this.ended.has(each))) {
      const tasks = await this.lookUp(job);
      if (tasks?.length !== 0) return tasks;
      this.ended.add(job);
    }
    return [];
  }

  /** Returns the command left for the user to run, if Slurm could not be reached. */
  cancel(): string | undefined {
    const byName = [...onClusters(this.clusters), `--name=${this.name}`];
    const cancelled = runSlurmNow('scancel', byName);
    // A site may rename jobs, so they are cancelled by id as well.
    for (const job of this.confirmed) {
      if (cancelled && !this.ended.has(job)) {
        runSlurmNow('scancel', [...onClusters(job.cluster), job.id]);
      }
    }
    try {
      closeBatch(this.folder);
    } catch {
      // A full disk must not hide the error that led here.
    }
    return cancelled ? undefined : `scancel ${byName.join(' ')}`;
  }

  private withoutFinished(tasks: readonly QueuedTask[]): QueuedTask[] {
    for (const { state } of tasks) if (FINAL_STATE.test(state)) this.endings.add(state);
    return tasks.filter(({ state }) => !FINAL_STATE.test(state));
  }

  private async listByName(): Promise<QueuedTask[] | undefined> {
    const { failed, stdout } = await runSlurm('squeue', [
      ...onClusters(this.clusters),
      // Without --all, squeue leaves out the jobs in hidden partitions.
      '--all',
      '--states=all',
      '--array',
      '--noheader',
      `--name=${this.name}`,
      '--format=%T|%P|%r',
    ]);
    if (failed) return undefined;
    // With several clusters, each one's name is a line of its own.
    const rows = [...stdout.matchAll(/^([A-Z_]+)\|(.*?)\|(.*)$/gm)];
    return this.withoutFinished(
      rows.map(([, state = '', partition = '', reason = '']) => ({ state, partition, reason })),
    );
  }

  private async lookUp(job: Job): Promise<QueuedTask[] | undefined> {
    const query = [...onClusters(job.cluster), '--all', '--oneliner', 'show', 'job', job.id];
    const { failed, stdout, all } = await runSlurm('scontrol', query);
    // The controller forgets a job some minutes after its end.
    if (failed) return /Invalid job id/i.test(all) ? [] : undefined;
    // A job of ours shows the batch's name in the path of its script, even if it was renamed.
    if (stdout.includes(this.name)) this.confirmed.add(job);
    if (!this.confirmed.has(job)) return [];
    const rows = [...stdout.matchAll(/ JobState=(\S+) Reason=(\S+).*? Partition=(\S+)/g)];
    if (rows.length === 0) return undefined;
    return this.withoutFinished(
      rows.map(([, state = '', reason = '', partition = '']) => ({ state, partition, reason })),
    );
  }
}
