import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { table1Suite } from '#dist/cli/table1-suites.js';
import { folderWith, nucbench, recordsIn } from '../support/cli.js';
import { lacksSdpt3 } from '../support/needs.js';
import { linesOf, reportOf, widest } from '../support/reports.js';

describe('table1', () => {
  it.each([
    [{}, [40, 40, 20]],
    [{ solvers: ['csdp'] }, [60, 60, 60]],
    [{ full: true }, [undefined, undefined, 300]],
    [{ full: true, solvers: ['csdp'] }, [undefined, undefined, undefined]],
    [{ full: true, timeLimit: 9 }, [9, 9, 9]],
  ])('limits the time of sdpt3, conic and csdp under %j', (flags, expected) => {
    const solvers = ['sdpt3', 'conic', 'csdp'];
    const { exceptions, limits } = table1Suite({ sizes: [10], seed: 1, ...flags }, solvers);
    expect(solvers.map((name) => (exceptions?.get(name)?.limits ?? limits).seconds)).toEqual(
      expected,
    );
  });

  it('lets Clarabel run as far as it fits under --full', () => {
    const solvers = ['csdp', 'cvxpy:CLARABEL'];
    const { exceptions, limits } = table1Suite({ sizes: [10], seed: 1, full: true }, solvers);
    expect(exceptions.get('cvxpy:CLARABEL')?.limits ?? limits).toEqual({
      seconds: undefined,
      bytes: expect.any(Number),
    });
  });

  it.skipIf(lacksSdpt3())('starts SDPT3 against its estimate under --full alone', async () => {
    const folder = folderWith();
    const sdpt3 = async (flags) => {
      await nucbench(folder, `table1 --sizes 20 --solvers sdpt3 --memory-limit 150MB${flags}`);
      return recordsIn(join(folder, 'results'));
    };
    expect(await sdpt3('')).toMatchObject([
      { status: 'out-of-memory', estimatedBytes: expect.any(Number) },
    ]);
    const [started] = await sdpt3(' --full');
    expect([started.status, started.estimatedBytes]).toEqual(['out-of-memory', undefined]);
    expect(started.peakBytes).toBeGreaterThan(150 * 2 ** 20);
  });

  it('poses radius problems that have the solutions of the penalised ones, and resumes', async () => {
    const folder = folderWith();
    const run = async () => {
      await nucbench(folder, 'table1 --sizes 2 --solvers ipm --claims');
      return recordsIn(join(folder, 'results'));
    };
    const records = await run();
    const radii = records.filter(({ instance }) => instance.radius);
    expect(radii.map(({ status }) => status)).toEqual(Array(6).fill('solved'));
    for (const { instance, objective } of radii) {
      const penalised = records.find(
        (one) => one.instance.seed === instance.seed && one.instance.lambda,
      );
      // With λ = 1, the penalised objective is the loss plus the nuclear norm.
      expect(objective + instance.radius).toBeCloseTo(penalised.objective, 7);
    }
    expect(await run()).toEqual(records);
  });

  it("tells the paper's story with nothing installed", async () => {
    const folder = folderWith();
    const env = { PATH: '', SDPT3_PATH: '' };
    const { exitCode, stdout, stderr } = await nucbench(folder, 'table1 --sizes 2,3', { env });
    const records = recordsIn(join(folder, 'results'));
    expect([exitCode, records.map(({ status }) => status)]).toEqual([0, Array(6).fill('solved')]);
    expect(stdout).toMatch(/main claim.*What ipm adds.*VNS against conic, a stand-in for SDPT3/s);
    expect(`${stdout}\n${stderr}`.split('\n').length).toBeLessThanOrEqual(40);
    expect(widest(`${stdout}\n${stderr}`)).toBeLessThanOrEqual(100);
    expect(Object.keys(linesOf(reportOf(records).charts['convergence-time-1']))).toEqual([
      'conic (stand-in)*',
      'ipm*',
      'vns*',
    ]);
  });

  it('solves all six sizes, with vns within 25 MB of an idle Node', async () => {
    const folder = folderWith();
    const { exitCode, stdout } = await nucbench(
      folder,
      'table1 --solvers vns,ipm --full --no-claims --verbose',
    );
    const records = recordsIn(join(folder, 'results'));
    expect([exitCode, records.map(({ status }) => status)]).toEqual([0, Array(12).fill('solved')]);
    const status = await execa(process.execPath, [
      '-p',
      "fs.readFileSync('/proc/self/status', 'utf8')",
    ]);
    const idle = 1024 * /VmHWM:\s*(\d+)/.exec(status.stdout)[1];
    for (const { peakBytes } of records.filter(({ solver }) => solver === 'vns')) {
      expect(peakBytes - idle).toBeLessThan(25 * 2 ** 20);
    }
    expect(stdout).toMatch(/bound \(58\) +held.*do not test the paper's main claim/s);
  });
});
