// Questions to git. None of them writes inside the user's repository.
import { runToExit } from '../../../solvers/external/run-to-exit.js';
import { InputError } from '../../../solvers/input-error.js';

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

/** `purpose` says what goes wrong if there is no such commit. */
export async function commitOf(revision: string, cwd: string, purpose: string): Promise<string> {
  // Peeled apart, because a search such as ":/fix" would take the suffix for part of its text.
  const verify = (name: string): Promise<string> =>
    git(purpose, cwd, ['rev-parse', '--verify', '--end-of-options', name]);
  return verify(`${await verify(revision)}^{commit}`);
}
