// Questions to git. None of them writes inside the user's repository.
import { runToExit } from '../../../solvers/external/run-to-exit.js';
import { InputError, messageOf } from '../../../solvers/input-error.js';

/** Throws git's own message, after `purpose`. */
export async function git(
  purpose: string,
  cwd: string,
  args: readonly string[],
  env: Record<string, string> = {},
): Promise<string> {
  const { failed, stdout, stderr } = await runToExit('git', args, { cwd, env });
  if (failed) throw new InputError(`${purpose}; git says: ${stderr.trim()}`);
  return stdout.replace(/\n$/, '');
}

/** For a question to which failure is an answer. */
export function askGit(cwd: string, args: readonly string[]): Promise<string | undefined> {
  return git('', cwd, args).catch(() => undefined);
}

async function remoteOf(cwd: string): Promise<string | undefined> {
  const remotes = (await askGit(cwd, ['remote']))?.match(/^[\w.-]+$/gm) ?? [];
  return remotes.find((name) => name === 'origin') ?? remotes[0];
}

/**
 * A line on how to complete a clone that lacks history or branches, or nothing. Such a clone
 * follows one branch, so a plain "git fetch" brings nothing, and "--unshallow" only that branch.
 */
export async function partialCloneAdvice(cwd: string): Promise<string> {
  const remote = await remoteOf(cwd);
  if (!remote) return '';
  const shallow = (await askGit(cwd, ['rev-parse', '--is-shallow-repository'])) === 'true';
  const followed = await askGit(cwd, ['config', '--get-all', `remote.${remote}.fetch`]);
  if (!shallow && followed?.includes('*')) return '';
  const branches = `'+refs/heads/*:refs/remotes/${remote}/*'`;
  const command = `git fetch ${shallow ? '--unshallow ' : ''}--tags ${remote} ${branches}`;
  return (
    `\nThis clone ${shallow ? 'is shallow' : 'has only some branches'}. Run "${command}", ` +
    `and name a branch as ${remote}/NAME. In GitHub Actions, give the checkout "fetch-depth: 0".`
  );
}

/** `purpose` says what goes wrong if there is no such commit. */
export async function commitOf(revision: string, cwd: string, purpose: string): Promise<string> {
  const verify = (name: string): Promise<string> =>
    git(purpose, cwd, ['rev-parse', '--verify', '--end-of-options', name]);
  try {
    // Peeled apart, because a search such as ":/fix" would take the suffix for part of its text.
    return await verify(`${await verify(revision)}^{commit}`);
  } catch (error) {
    const remote = await remoteOf(cwd);
    const onRemote = remote && (await verify(`${remote}/${revision}`).catch(() => undefined));
    const advice =
      onRemote && !revision.startsWith('HEAD')
        ? `\nThis clone has it as ${remote}/${revision}.`
        : await partialCloneAdvice(cwd);
    throw new InputError(messageOf(error) + advice);
  }
}
