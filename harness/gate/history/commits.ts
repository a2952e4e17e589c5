// The commits of a range, oldest first.
import { InputError } from '../../../solvers/input-error.js';
import { askGit, commitOf, git, partialCloneAdvice } from '../checkout/git.js';

export interface Commit {
  readonly hash: string;
  readonly short: string;
  readonly date: string;
  readonly subject: string;
}

async function list(top: string, ...args: string[]): Promise<Commit[]> {
  const format = ['rev-list', '--reverse', '--format=%H %h %cI %s'];
  const text = await git('cannot list the commits', top, [...format, ...args, '--']);
  return [...text.matchAll(/^([\da-f]{40,}) (\w+) (\S+) ?(.*)$/gm)].map(
    ([, hash = '', short = '', date = '', subject = '']) => ({ hash, short, date, subject }),
  );
}

/** Follows first parents, so a merge stands for all that it brought. */
export async function commitsBetween(top: string, from: string, to: string): Promise<Commit[]> {
  const resolve = (flag: string, revision: string): Promise<string> =>
    commitOf(revision, top, `${flag} ${revision} is no git revision`);
  const [first, last] = [await resolve('--from', from), await resolve('--to', to)];
  if (first === last) throw new InputError(`--from ${from} and --to ${to} are the same commit`);
  if ((await askGit(top, ['merge-base', '--is-ancestor', first, last])) === undefined) {
    throw new InputError(
      `--from ${from} is not an ancestor of --to ${to}${await partialCloneAdvice(top)}`,
    );
  }
  const range = `${first}..${last}`;
  const descendants = new Set((await list(top, '--ancestry-path', range)).map(({ hash }) => hash));
  const line = await list(top, '--first-parent', range);
  return [...(await list(top, '-1', first)), ...line.filter(({ hash }) => descendants.has(hash))];
}
