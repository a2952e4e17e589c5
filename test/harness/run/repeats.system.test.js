import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runSuite } from 'nucbench';
import { folderWith, SMALL } from '../../support/cli.js';
import { keptCold, measure } from '../../support/later-calls.js';
import { lacks, lacksNumpy, PYTHON } from '../../support/needs.js';

describe('later calls', () => {
  const example = (name) =>
    readFileSync(new URL(`../../../examples/${name}`, import.meta.url), 'utf8');

  it.skipIf(lacks('octave-cli', 'octave'))('follow the same rule in Octave', async () => {
    const honest = example('proximal_gradient.m');
    const record = await measure('proximal_gradient.m', honest);
    expect(record).toMatchObject({ status: 'solved', timing: 'steady', clock: 'solver' });
    expect(record.trace.length).toBeGreaterThan(5);
    const remembering = `function X = m(p)\npersistent kept\nif isempty(kept), kept = proximal_gradient(p); end\nX = kept;\nend\n${honest}`;
    expect(await measure('m.m', remembering)).toMatchObject(keptCold(/disguised copy/));
  });

  it.skipIf(lacksNumpy())('follow the same rule in Python', async () => {
    const honest = example('proximal_gradient.py');
    const record = await measure('p.py', honest, { command: PYTHON });
    expect(record).toMatchObject({ status: 'solved', timing: 'steady', clock: 'solver' });
    expect(record.trace.length).toBeGreaterThan(5);
    const remembering = honest.replace(
      'nucbench.serve(solve,',
      'kept = {}\nnucbench.serve(lambda p: kept.get(p.shape) or kept.setdefault(p.shape, solve(p)),',
    );
    expect(await measure('p.py', remembering, { command: PYTHON })).toMatchObject(
      keptCold(/disguised copy/),
    );
  });

  it.skipIf(lacks('csdp', 'coinor-csdp'))(
    'of a program are fresh processes, and stay cold',
    async () => {
      const [record] = await runSuite(
        { instances: [SMALL], solvers: ['csdp'], timing: { budget: '10s', precision: 1 } },
        { out: folderWith() },
      );
      expect([record.timing, record.secondsInterval.length]).toEqual(['cold', 2]);
      expect(record.samples).toBeGreaterThan(1);
    },
  );
});
