// A digest of a solver's source and of the local files that it refers to. When in doubt a file is
// included, since a needless run costs less than a stale result.
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, extname, join, relative, resolve } from 'node:path';
import { describeFileError, InputError } from '../../solvers/input-error.js';
import { digest } from '../support/digest.js';
import { isFile } from '../support/files.js';
import { isFolder, sourceFilesIn } from '../support/folders.js';

const JAVASCRIPT = /\.[cm]?[jt]s$/;
const CODE = /\.([cm]?[jt]s|wasm|node|py|jl|[Rr]|m|sh|so)$/;
const SCRIPT = /\.([cm]?[jt]s|py|jl|[Rr]|m|sh)$/;

function quotedFiles(path: string, source: string): string[] {
  return [
    ...source.matchAll(/((?:from|import|require)\s*\(?\s*)?['"`]([^'"`\n]{1,300})['"`]/g),
  ].flatMap(([, imported, name]) => {
    const target = resolve(dirname(path), name!);
    if (imported && JAVASCRIPT.test(path)) {
      if (!/^[./]/.test(name!)) return [];
      const guesses = [
        target,
        target.replace(/js$/, 'ts'),
        ...['.ts', '.js', '.json', '/index.ts', '/index.js'].map((ending) => target + ending),
      ];
      return guesses.find(isFile) ?? [];
    }
    return CODE.test(name!) && isFile(target) ? target : [];
  });
}

/** MATLAB and Python find code by bare name, in the same folder. */
function namedSiblings(path: string, source: string): string[] {
  const extension = extname(path);
  if (extension !== '.m' && extension !== '.py') return [];
  const words = new Set(source.match(/\w+/g));
  const beside = readdirSync(dirname(path)).filter(
    (name) => name.endsWith(extension) && words.has(name.slice(0, -extension.length)),
  );
  const hidden = [...words].map((word) => join('private', word + extension));
  return [...beside.sort(), ...hidden].map((name) => join(dirname(path), name)).filter(isFile);
}

function contentOf(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFileError(error)}`);
  }
}

/** The names count too: a renamed function is another function. */
function folderDigest(folder: string): string {
  return digest(
    sourceFilesIn(folder).map((path) => digest(relative(folder, path), contentOf(path))),
  );
}

export function sourceDigest(entries: readonly string[]): string {
  const files = new Set(entries);
  const contents: Buffer[] = [];
  for (const path of files) {
    if (isFolder(path)) {
      contents.push(Buffer.from(folderDigest(path)));
      continue;
    }
    contents.push(contentOf(path));
    if (!SCRIPT.test(path)) continue;
    const real = realpathSync(path);
    const source = contents.at(-1)!.toString();
    for (const found of [...quotedFiles(real, source), ...namedSiblings(real, source)]) {
      files.add(realpathSync(found));
    }
  }
  return digest('source', ...contents);
}
