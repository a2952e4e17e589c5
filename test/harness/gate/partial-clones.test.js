// Each piece of advice is tested by following it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, it } from 'vitest';
import { openBase } from '#dist/harness/gate/checkout/checkout.js';
import { commitsBetween } from '#dist/harness/gate/history/commits.js';
import { folderWith } from '../../support/cli.js';
import { commit, git, repositoryWith } from '../../support/gate.js';

const origin = repositoryWith({ version: '1' });
git(origin, 'branch', '-M', 'trunk');
git(origin, 'checkout', '-b', 'feature');
commit(origin, { version: '2' });
commit(origin, { version: '3' });
git(origin, 'checkout', 'trunk');
const elsewhere = commit(origin, { version: '4' });
git(origin, 'tag', 'v4');

function cloneWith(...flags) {
  const clone = folderWith();
  git(clone, 'clone', '--branch', 'feature', ...flags, `file://${origin}`, '.');
  return clone;
}

const complaintOf = (attempt) => attempt.then(String, ({ message }) => message);

function follow(advice, cwd) {
  expect(advice).toMatch(/run "git fetch/i);
  execaSync('sh', ['-c', /run "(.*?)"/i.exec(advice)[1]], { cwd });
}

describe('a base that the clone lacks', () => {
  it.each([
    ['HEAD~1', ['--depth=1']],
    ['origin/trunk', ['--depth=1']],
    ['v4', ['--depth=1']],
    ['upstream/trunk', ['--single-branch', '--origin=upstream']],
  ])('is there after the advice: %s, in a clone with %j', async (base, flags) => {
    const clone = cloneWith(...flags);
    follow(await complaintOf(openBase(base, clone)), clone);
    expect(await openBase(base, clone)).toMatchObject({ temporary: true });
  });

  it('is there after the advice when it is a full hash', async () => {
    const [clone, hash] = [cloneWith('--depth=1'), git(origin, 'rev-parse', elsewhere)];
    follow(await complaintOf(openBase(hash, clone)), clone);
    expect(await openBase(hash, clone)).toMatchObject({ temporary: true });
  });

  it('is pointed to on the remote, and a whole clone is not told to fetch', async () => {
    const clone = cloneWith();
    expect(await complaintOf(openBase('trunk', clone))).toMatch(/has it as origin\/trunk\.$/);
    expect(await complaintOf(openBase('trnuk', clone))).toMatch(/^--base trnuk is neither[^\n]*$/);
  });
});

it('a range whose middle a shallow clone lacks is whole after the advice', async () => {
  git(origin, 'branch', 'start', 'feature~2');
  const clone = cloneWith('--depth=1', '--no-single-branch');
  follow(await complaintOf(commitsBetween(clone, 'origin/start', 'HEAD')), clone);
  expect(await commitsBetween(clone, 'origin/start', 'HEAD')).toHaveLength(3);
});

it('a commit that a shallow submodule lacks is there after the advice', async () => {
  const project = repositoryWith({});
  git(project, 'submodule', 'add', `file://${origin}`, 'lib');
  git(join(project, 'lib'), 'checkout', 'origin/feature~1');
  commit(project);
  git(join(project, 'lib'), 'checkout', 'trunk');
  commit(project);
  const clone = folderWith();
  git(clone, 'clone', '--recurse-submodules', '--shallow-submodules', `file://${project}`, '.');
  follow(await complaintOf(openBase('HEAD~1', clone)), join(clone, 'lib'));
  const { root } = await openBase('HEAD~1', clone);
  expect(readFileSync(join(root, 'lib/version'), 'utf8')).toBe('2');
});
