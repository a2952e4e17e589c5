import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, it } from 'vitest';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { folderWith, nucbench, ROOT } from '../support/cli.js';
import { FIRST_RELEASE, lacksFirstRelease } from '../support/releases.js';

describe('the direction of imports', () => {
  const eslint = new ESLint({ cwd: ROOT, overrideConfig: tseslint.configs.disableTypeChecked });
  const complaints = async (path, code) => {
    const [{ messages }] = await eslint.lintText(code, { filePath: join(ROOT, path) });
    return messages.map(({ message }) => message).join();
  };

  it.each([
    ['harness/referee/x.ts', '../instance/prepare.js'],
    ['harness/executors/slurm/x.ts', '../../suite/plan.js'],
    ['harness/support/x.ts', '../../harness/process/proc.js'],
    ['harness/gate/x.ts', '../../reports/report.js'],
    ['formats/x.ts', '../generators/random.js'],
    ['solvers/ipm/x.ts', '../../formats/dataset.js'],
  ])('bars %s from %s', async (path, target) => {
    expect(await complaints(path, `import '${target}';`)).toMatch(/one way/);
    expect(await complaints(path, `await import('${target}');`)).toMatch(/one way/);
  });

  it("bars loose files and the solvers' arithmetic, and lets imports run down", async () => {
    expect(await complaints('harness/x.ts', 'export {};')).toMatch(/one of its folders/);
    expect(
      await complaints('harness/referee/x.ts', "import '../../solvers/linalg/svd.js';"),
    ).toMatch(/shares no code/);
    expect(await complaints('harness/run/x.ts', "import '../referee/grade.js';")).toBe('');
  });
});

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
