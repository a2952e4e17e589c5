// The process that holds one solver. It answers the harness's requests and decides nothing. It
// imports as little as it can, since its memory is part of every figure.
import { ownPeakBytes } from '../process/proc.js';
import { nextRequest, send } from './channel.js';
import { machineCodeBytes, setCompilerEager } from './compiler-tiers.js';
import type { Caller } from './invocation.js';
import { describe } from './load.js';
import {
  type Answer,
  type Call,
  type Failure,
  type FinalPeaks,
  loadedList,
  type Request,
  type Setup,
  type SolveOptions,
  type Task,
} from './protocol.js';

const folder = process.argv[2]!;
let listLoadedFiles = (): void => {};
let caller: Caller | undefined;
/** After the last calls, if the compiler was watched in them. */
let codeBytes: number | undefined;

function fail(error: unknown): never {
  console.error(error);
  const message =
    (error instanceof Error ? error.message : String(error)).trim().slice(0, 500) ||
    'the solver threw an error';
  const flags = (error ?? {}) as Partial<Failure>;
  const outOfMemory =
    flags.outOfMemory === true || /allocation failed|^out of memory/i.test(message);
  listLoadedFiles();
  send({
    kind: 'failure',
    failure: { message, outOfMemory, unavailable: flags.unavailable === true },
  });
  process.exit(0);
}

async function load(setup: Setup): Promise<Caller> {
  const { source } = setup;
  if (source.kind === 'program') {
    return (await import('./program-caller.js')).programCaller(setup, folder);
  }
  if (source.plugIn) {
    listLoadedFiles = (await import('./loaded-files.js')).watchLoading(loadedList(folder));
  }
  return (await import('./module-caller.js')).moduleCaller(setup);
}

async function solve(tasks: readonly Task[], options: SolveOptions): Promise<Answer> {
  setCompilerEager(options.warmingUp ?? false);
  const calls: Call[] = [];
  const paths = tasks.some(({ onward }) => onward) ? await import('./path.js') : undefined;
  const before = options.watchesCompiler ? (codeBytes ?? machineCodeBytes()) : undefined;
  for (const task of tasks) {
    calls.push(await (paths?.followPath(caller!, task, options) ?? caller!.call(task, options)));
  }
  codeBytes = before && machineCodeBytes();
  return { calls, compiledBytes: codeBytes && codeBytes - before!, ...caller!.costsSoFar() };
}

async function close(): Promise<FinalPeaks> {
  const programPeakBytes = await caller?.close();
  const workerPeakBytes = ownPeakBytes();
  listLoadedFiles();
  return { programPeakBytes, workerPeakBytes };
}

async function replyTo(request: Request): Promise<unknown> {
  switch (request.kind) {
    case 'describe':
      return describe(request.source);
    case 'load':
      caller = await load(request.setup);
      return {};
    case 'solve':
      return solve(request.tasks, request.options);
    case 'close':
      return close();
  }
}

process.on('uncaughtException', fail);
// A promise that never settles is a hang, to be ended by the time limit like any other.
setInterval(() => {}, 60_000);
for (;;) {
  const request = nextRequest();
  send({ kind: 'reply', reply: await replyTo(request).catch(fail) });
  if (request.kind === 'close') process.exit(0);
}
