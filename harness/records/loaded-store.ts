// The files that runs loaded, with their digests. A record's `loaded` names one list in DIR/loaded,
// which the runs of a solver share; so records stay short, and hold none of the user's paths.
import { readFileSync, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { digest } from '../support/digest.js';
import { isFile, makeFolder, writeAtomically } from '../support/files.js';

export interface LoadedList {
  readonly blind: boolean;
  /** The digest of each file, by its name. */
  readonly files: Readonly<Record<string, string>>;
}

/** No digest equals it, since we cannot tell which content the run saw. */
const CHANGED_DURING_RUN = 'changed during the run';
/** A larger file is known by its size and date. */
const MAX_HASHED_BYTES = 2 ** 26;

const digests = new Map<string, string>();

function fingerprint(path: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    if (size > MAX_HASHED_BYTES) return `${size} bytes at ${mtimeMs}`;
    const state = `${path} ${size} ${ctimeMs}`;
    if (!digests.has(state)) digests.set(state, digest('file', readFileSync(path)));
    return digests.get(state)!;
  } catch {
    return 'unreadable';
  }
}

/** Relative where the two share a top folder, so that a project can be moved with its results. */
function nameFrom(folder: string, path: string): string {
  return folder.split(sep)[1] === path.split(sep)[1] ? relative(folder, path) : path;
}

function listPath(out: string, name: string): string {
  return join(out, 'loaded', `${name}.json`);
}

/** `folder` is the real path of the suite's. Returns the list's name. */
export function storeLoaded(
  out: string,
  folder: string,
  { paths, blind, startedAt }: { paths: readonly string[]; blind: boolean; startedAt: number },
): string {
  const files = paths.map((path): [string, string] => {
    const changedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const meanwhile = changedAt > startedAt && changedAt <= Date.now();
    return [nameFrom(folder, path), meanwhile ? CHANGED_DURING_RUN : fingerprint(path)];
  });
  const list: LoadedList = { blind, files: Object.fromEntries(files) };
  const name = digest(list);
  if (!isFile(listPath(out, name))) {
    makeFolder(join(out, 'loaded'));
    writeAtomically(listPath(out, name), `${JSON.stringify(list, null, 1)}\n`);
  }
  return name;
}

export interface Freshness {
  /** Why the run cannot be reused. */
  readonly stale?: string;
  readonly blind: boolean;
}

/** A list's name is its digest, which shows any damage to it. */
function readList(out: string, name: string): LoadedList | undefined {
  try {
    const list: unknown = JSON.parse(readFileSync(listPath(out, name), 'utf8'));
    return digest(list) === name ? (list as LoadedList) : undefined;
  } catch {
    return undefined;
  }
}

export function checkLoaded(out: string, folder: string, name: string): Freshness {
  const list = readList(out, name);
  if (!list) {
    return { stale: `${listPath(out, name)}, the list of what it loaded, is gone`, blind: true };
  }
  const changed = Object.entries(list.files).find(
    ([path, known]) => fingerprint(resolve(folder, path)) !== known,
  );
  return { stale: changed && `${changed[0]} has changed`, blind: list.blind };
}
