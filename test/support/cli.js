import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { vi } from 'vitest';
import { newFolder } from './folders.js';
import { remember } from './transcript.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli/main.js');

/** Objects are written as JSON, which is YAML too. */
export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return folder;
}

export function folderWith(files = {}) {
  return write(newFolder(), files);
}

const wordsOf = (args) => (Array.isArray(args) ? args : args.split(' '));

/** The command in a process of its own, for tests of signals, limits and the environment. */
export function spawnNucbench(cwd, args, options = {}) {
  const words = wordsOf(args);
  const child = execa(process.execPath, [CLI, ...words], { cwd, reject: false, ...options });
  child.then(
    (result) => remember(words, result),
    () => {},
  );
  return child;
}

async function runHere(cwd, words) {
  const { runCommandLine } = await import('#dist/cli/program.js');
  const output = { stdout: '', stderr: '', all: '' };
  const spies = ['stdout', 'stderr'].map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      output.all += text;
      return true;
    }),
  );
  const home = process.cwd();
  try {
    process.chdir(cwd);
    await runCommandLine(words);
    for (const name in output) output[name] = output[name].replace(/\n$/, '');
    return remember(words, { exitCode: process.exitCode ?? 0, ...output });
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}

let lastCommand = Promise.resolve();

/**
 * The command's exit code and output. It runs in this process, which saves a second of loading,
 * and so after the commands before it. Only a process of its own can have execa's `options`.
 */
export function nucbench(cwd, args, options) {
  if (options) return spawnNucbench(cwd, args, options);
  const result = lastCommand.then(() => runHere(cwd, wordsOf(args)));
  lastCommand = result.catch(() => {});
  return result;
}

export function recordsIn(folder) {
  const path = join(folder, 'results.jsonl');
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

export async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries > 2400) throw new Error(`never happened: ${condition}`);
    await sleep(50);
  }
}

/** The ids of living processes with `word` in their command line. */
export function processesWith(word) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(word);
    } catch {
      return false;
    }
  });
}

/** A plug-in whose `body` sees `problem`, `context`, and the optimum as `X`. */
export function plugin(name, body = 'return { X, iterations: 7 };', extra = '') {
  return `import ipm from ${JSON.stringify(join(ROOT, 'dist/solvers/ipm/ipm.js'))};
import * as fs from 'node:fs';
import { spawn, spawnSync } from 'node:child_process';
export default { name: ${JSON.stringify(name)}, ${extra}
  async solve(problem, context) { const { X } = ipm.solve(problem, context); ${body} } };`;
}

export const SMALL = { generator: 'uniform', q: 3, lambda: 0.5 };
