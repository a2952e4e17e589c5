import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { folderWith, nucbench, ROOT } from '../../support/cli.js';
import { FIRST_RELEASE, lacksFirstRelease } from '../../support/releases.js';

describe('older releases', () => {
  it('have their catalogue read from its old place', async () => {
    const dist = folderWith({
      'package.json': { type: 'module' },
      'harness/solvers/catalogue.js': "export const CATALOGUE = { ipm: { module: 'theirs.js' } };",
      'theirs.js': '',
    });
    const { source } = await resolveSolver({ solver: 'ipm' }, { folder: dist, dist }, {});
    expect(source.path).toBe(join(dist, 'theirs.js'));
  });

  it.skipIf(lacksFirstRelease())('serve as the base of a check', async () => {
    const { exitCode, stdout } = await nucbench(
      ROOT,
      `check quick --base ${FIRST_RELEASE} --exact-only --json`,
    );
    const verdicts = JSON.parse(stdout).cases.map(({ verdict }) => verdict);
    expect(verdicts.length).toBeGreaterThanOrEqual(8);
    expect([exitCode, verdicts]).toEqual([0, expect.not.arrayContaining(['regression'])]);
  });
});
