// Lists the files that this Node process loads, so that a stored run is measured again when one of
// them changes. Node's functions that read files or start programs are wrapped. The scripts come from
// V8's debugger, which slows code down and so is connected only at the end.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import workerThreads from 'node:worker_threads';
import { STARTED_A_PROGRAM } from './protocol.js';

const require = createRequire(import.meta.url);
const SCRIPT = /\.([cm]?[jt]s|py|jl|[Rr]|m|sh)$/;

type Notice = (...args: unknown[]) => unknown;

function pathOf(name: unknown, folder = '.'): string | undefined {
  if (name instanceof URL || (typeof name === 'string' && name.startsWith('file:'))) {
    return String(name).startsWith('file:///') ? fileURLToPath(name) : undefined;
  }
  return typeof name === 'string' || Buffer.isBuffer(name)
    ? resolve(folder, String(name))
    : undefined;
}

function compiledScripts(): string[] {
  const { Session } = require('node:inspector') as typeof import('node:inspector');
  const session = new Session();
  const urls: string[] = [];
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
  session.post('Debugger.enable');
  session.disconnect();
  return urls.filter((url) => /^(file:|\/)/.test(url));
}

function spyOn(owner: object, names: string[], notice: Notice): void {
  const methods = owner as Record<string, Notice>;
  for (const name of names) {
    methods[name] = new Proxy(methods[name]!, {
      apply(original, receiver, args: unknown[]): unknown {
        notice(...args);
        return original.apply(receiver, args);
      },
      construct(original, args: unknown[], newTarget): object {
        notice(...args);
        return Reflect.construct(original, args, newTarget) as object;
      },
    });
  }
}

/** The program that `words` start, and the scripts that it is given. A shell's line is one word. */
function programFiles(words: readonly unknown[], options: unknown): (string | undefined)[] {
  const texts = words.filter((word) => typeof word === 'string');
  const parts = (text = ''): string[] => text.match(/[^\s'"]+/g) ?? [];
  const line = texts[1] === '-c' ? texts[2] : texts[0];
  const scripts = [...texts, ...texts.flatMap((text) => parts(text))].filter((text) =>
    SCRIPT.test(text),
  );
  const folder = pathOf((options as { cwd?: unknown } | undefined)?.cwd);
  return [texts[0], parts(line)[0], ...scripts].map((name) => pathOf(name, folder));
}

function onlyReads(flags: unknown): boolean {
  return typeof flags === 'function' || [undefined, 'r', 'rs', 0].includes(flags as string);
}

/** Returns the function that writes the list to `listFile`. */
export function watchLoading(listFile: string): () => void {
  const read = new Set<string | undefined>();
  const noticeRead: Notice = (name) => read.add(pathOf(name));
  const noticeOpen: Notice = (name, flags) => onlyReads(flags) && noticeRead(name);
  const noticeProgram = (words: readonly unknown[], options?: unknown): void => {
    for (const path of [STARTED_A_PROGRAM, ...programFiles(words, options)]) read.add(path);
  };
  spyOn(fs, ['readFileSync', 'readFile', 'createReadStream'], noticeRead);
  spyOn(fs.promises, ['readFile'], noticeRead);
  spyOn(fs, ['openSync', 'open'], noticeOpen);
  spyOn(fs.promises, ['open'], noticeOpen);
  // Every asynchronous way to start a program ends in this method, promisified or not.
  spyOn(childProcess.ChildProcess.prototype, ['spawn'], (options) => {
    const { file, args = [] } = options as { file: string; args?: string[] };
    noticeProgram([file, ...args.slice(1)], options);
  });
  spyOn(childProcess, ['spawnSync', 'execSync', 'execFileSync'], (...args) =>
    noticeProgram(args.flat(), args.at(-1)),
  );
  // The debugger does not see another thread's scripts, so a thread counts as a program.
  spyOn(workerThreads, ['Worker'], (script) => noticeProgram([pathOf(script)]));
  syncBuiltinESMExports();

  return () => {
    try {
      const code = [...compiledScripts(), ...Object.keys(require.cache)].map((url) => pathOf(url));
      fs.appendFileSync(listFile, `${[...new Set([...code, ...read])].join('\n')}\n`);
    } catch {
      // This Node was built without an inspector. With no list, the harness says that it cannot see.
    }
  };
}
