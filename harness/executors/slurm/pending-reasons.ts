// Tells a job that is waiting for its turn from one that can never start. Slurm accepts many requests
// that it cannot grant, and then keeps them pending for ever. The names are those of
// https://slurm.schedmd.com/job_reason_codes.html
import type { QueuedTask } from './jobs.js';

/** How long a reason that may pass must last before it is believed. */
const PATIENCE_SECONDS = 600;

interface Obstacle {
  readonly reasons: RegExp;
  readonly advice: string;
  /** Whether another of the job's partitions could still run it. */
  readonly perPartition?: boolean;
  /** Whether it is also shown while nodes are down, or before the scheduler has looked at a job. */
  readonly mayPass?: boolean;
}

const check = (keys: string): string => `check ${keys} under "slurm" in the suite`;

const OBSTACLES: readonly Obstacle[] = [
  {
    reasons: /^(PartitionTimeLimit|\w+MaxWall\w*PerJob\w*)$/,
    advice: check('time, partition and qos'),
    perPartition: true,
  },
  {
    reasons: /^(MaxMemPerLimit|(Assoc|QOS)Max\w+Per(Job|Node)(Limit)?|QOSMin\w+)$/,
    advice: check('cpus, memory, partition and qos'),
    perPartition: true,
  },
  {
    reasons: /^(AccountNotAllowed|QOSNotAllowed)$/,
    advice: check('account, qos and partition'),
    perPartition: true,
  },
  { reasons: /^BadConstraints$/, advice: check('constraint, cpus, memory and options') },
  { reasons: /^(DependencyNeverSatisfied|ReservationDeleted)$/, advice: check('options') },
  {
    reasons: /^JobHoldMaxRequeue$|requeued[ _]held$/,
    advice: "they failed to launch and are held, so ask the cluster's administrators",
  },
  { reasons: /^Invalid(Account|QOS)$/, advice: check('account and qos'), mayPass: true },
  {
    reasons: /^Partition(Config|NodeLimit|Inactive)$/,
    advice: check('partition, cpus and memory'),
    perPartition: true,
    mayPass: true,
  },
];

function obstacleTo({ reason, partition }: QueuedTask): Obstacle | undefined {
  const obstacle = OBSTACLES.find(({ reasons }) => reasons.test(reason));
  // Slurm shows the reason of only one of a job's partitions.
  return obstacle?.perPartition && partition.includes(',') ? undefined : obstacle;
}

/**
 * Returns a function to call with the queue at every poll, and the time. It says why the jobs will
 * never start, once that is sure and none of them is running any more.
 */
export function hopelessnessWatch(): (
  tasks: readonly QueuedTask[],
  seconds: number,
) => string | undefined {
  let firstSeen = new Map<string, number>();
  return (tasks, seconds) => {
    const idle = tasks.every(({ state }) => state === 'PENDING');
    const stuck = idle ? tasks.filter(obstacleTo) : [];
    firstSeen = new Map(stuck.map(({ reason }) => [reason, firstSeen.get(reason) ?? seconds]));
    const sure = stuck.find(
      (task) =>
        !obstacleTo(task)!.mayPass || seconds - firstSeen.get(task.reason)! >= PATIENCE_SECONDS,
    );
    return sure && `Slurm will never start the jobs (${sure.reason}); ${obstacleTo(sure)!.advice}`;
  };
}
