import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/cli.js';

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
