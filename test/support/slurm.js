// A one-node Slurm cluster in a private folder, on loopback.
import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { folderWith, until, write } from './cli.js';

export const MAX_ARRAY_SIZE = 3;

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function startCluster() {
  const folder = folderWith({ 'state/.keep': '', 'spool/.keep': '' });
  const at = (name) => join(folder, name);
  const [host, user] = [hostname().split('.')[0], userInfo().username];
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: await freePort(),
    SlurmdPort: await freePort(),
    CommunicationParameters: 'NoInAddrAny,NoCtldInAddrAny',
    SlurmUser: user,
    SlurmdUser: user,
    AuthInfo: `socket=${at('munge.socket')}`,
    StateSaveLocation: at('state'),
    SlurmdSpoolDir: at('spool'),
    SlurmctldPidFile: at('slurmctld.pid'),
    SlurmdPidFile: at('slurmd.pid'),
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    MpiDefault: 'none',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_min_interval=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    MaxArraySize: MAX_ARRAY_SIZE,
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000`,
    PartitionName: `bench Nodes=${host} State=UP`,
  };
  write(folder, {
    'slurm.conf': Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(''),
  });
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });

  const env = { SLURM_CONF: at('slurm.conf') };
  const daemon = (command, ...args) =>
    execa(`/usr/sbin/${command}`, args, { env, reject: false, stdio: 'ignore' });
  const ask = async (command, ...args) =>
    (await execa(command, args, { env, reject: false })).stdout;
  const files = ['key', 'pid', 'log', 'seed'].map(
    (kind) => `--${kind}-file=${at(`munge.${kind}`)}`,
  );
  // --force lets munged use a private temporary folder, which only this user needs to reach.
  const daemons = [
    daemon('munged', '--foreground', '--force', `--socket=${at('munge.socket')}`, ...files),
  ];
  await until(() => existsSync(at('munge.socket')));
  daemons.push(daemon('slurmctld', '-D'), daemon('slurmd', '-D'));
  await until(async () => (await ask('sinfo', '--noheader', '--format=%T')) === 'idle');

  async function stop() {
    await ask('scancel', '--partition=bench');
    for (const process of daemons.reverse()) {
      process.kill();
      await process;
    }
  }
  return { env, ask, stop, queue: () => ask('squeue', '--noheader', '--format=%T') };
}
