import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { suiteFromFile } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { runSuite } from 'nucbench';
import {
  CLI,
  folderWith,
  nucbench,
  plugin,
  recordsIn,
  ROOT,
  SMALL,
  spawnNucbench,
  until,
  write,
} from '../../support/cli.js';

const load = (text) => buildSuite(suiteFromFile(join(folderWith({ 's.yaml': text }), 's.yaml')));
const VALID = 'instances:\n  - generator: uniform\n    q: [2, 3]\n    lambda: 1\nsolvers: [ipm]\n';

describe('a suite', () => {
  it.each([
    [
      `${VALID}tolerence: 1e-6`,
      /line 6: tolerence: unknown key "tolerence"; did you mean "tolerance"/,
    ],
    [VALID.replace('lambda', 'lamda'), /line 4: instances\[0\]\.lamda: .*did you mean "lambda"/],
    [VALID.replace('uniform', 'unifrom'), /line 2: .*did you mean "uniform"/],
    [VALID.replace('3]', '-3]'), /line 3: instances\[0\]\.q\[1\]: .*found -3/],
    [VALID.replace('ipm', 'fistta'), /line 5: solvers\[0\]: unknown solver.*did you mean "fista"/],
    [VALID.replace('ipm', '{ solver: vns, optoins: {} }'), /line 5: .*did you mean "options"/],
    [VALID.replace('ipm', '{ solver: vns, options: { gama: paper } }'), /did you mean "gamma"/],
    [VALID.replace('ipm', 'csdp:row'), /"row" is not a valid encoding/],
    [VALID.replace('ipm', './missing.ts'), /line 5: .*no solver at/],
    [VALID.replace('    lambda: 1\n', ''), /line 2: instances\[0\]: an instance needs lambda/],
    [`${VALID}limits: { memory: lots }`, /line 6: limits\.memory: "lots" is not a size/],
    [`${VALID}repeats: 1000000`, /2000000 runs, and the limit/],
    [`${VALID}solvers: [vns]`, /line 6: .*unique/],
    ['solvers: [ipm]', /instances: this key is required/],
    ['', /expected object/],
  ])('names the place of mistake %#', (text, message) => {
    expect(() => load(text)).toThrow(message);
  });

  it('multiplies its lists out, which a dry run shows without writing', async () => {
    const instances = [
      { generator: 'uniform', q: [2, 3], seeds: [1, 2], lambda: [1, 2], radius: 1 },
      { predictors: 'a.csv', responses: 'b.csv', lambda: 1 },
    ];
    const folder = folderWith({
      'in/a.csv': 'x\n1\n2\n',
      'in/b.csv': 'y\n1\n3\n',
      'in/s.yaml': { instances, solvers: ['ipm', 'admm'], tolerance: [1e-4, 1e-8], repeats: 2 },
    });
    const lines = (await nucbench(folder, 'run in/s.yaml --dry-run')).stdout.split('\n');
    expect(lines.at(-1)).toMatch(/^104 runs, 104 to do/);
    expect(
      lines.slice(0, 3).map((line) => /(\w+) on .*(repeat \d)/.exec(line).slice(1).join()),
    ).toEqual(['ipm,repeat 1', 'admm,repeat 1', 'ipm,repeat 2']);
    expect(readdirSync(folder)).toEqual(['in']);
  });

  it('that ships is valid, also by the JSON Schema', () => {
    const validate = new Ajv({ strict: false }).compile(
      JSON.parse(readFileSync(join(ROOT, 'dist/suite.schema.json'), 'utf8')),
    );
    for (const name of readdirSync(join(ROOT, 'suites'))) {
      const path = join(ROOT, 'suites', name);
      expect(buildSuite(suiteFromFile(path)).instances.length).toBeGreaterThan(0);
      expect(validate(parse(readFileSync(path, 'utf8')))).toBe(true);
    }
    expect(validate(parse(VALID.replace('lambda', 'lamda')))).toBe(false);
  });

  it('with an impossible residual stops before any run', async () => {
    const out = folderWith();
    await expect(
      runSuite(
        { instances: [SMALL, { generator: 'uniform', q: 3, residual: 0 }], solvers: ['ipm'] },
        { out },
      ),
    ).rejects.toThrow(/least-squares minimum/);
    expect(recordsIn(out)).toEqual([]);
  });
});

describe('resuming', () => {
  const SUITE = {
    instances: [{ ...SMALL, seeds: [1, 2, 3] }],
    solvers: ['vns', 'admm'],
    tolerance: 1e-5,
  };
  const essence = (folder) =>
    recordsIn(folder)
      .map(({ instance, solver, status, iterations, objective }) =>
        [instance.name, solver, status, iterations, objective].join(),
      )
      .sort();

  it('after kill -9, a torn line and a full disk gives what one whole run gives', async () => {
    const folder = folderWith({ 's.yaml': SUITE });
    const [whole, broken] = [join(folder, 'whole'), join(folder, 'broken')];
    await nucbench(folder, 'run s.yaml --out whole');
    const run = spawnNucbench(folder, 'run s.yaml --out broken');
    await until(() => recordsIn(broken).length >= 1);
    run.kill('SIGKILL');
    await run;
    const kept = readFileSync(join(broken, 'results.jsonl'), 'utf8');
    appendFileSync(join(broken, 'results.jsonl'), '{"version":1,"inst');

    // A limit on the size of files makes a write fail part of the way, as a full disk does.
    const blocks = Math.ceil(Buffer.byteLength(kept) / 512) + 1;
    const full = await execa(
      'sh',
      [
        '-c',
        `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`,
        'sh',
        process.execPath,
        CLI,
        'run',
        's.yaml',
        '--out',
        'broken',
      ],
      { cwd: folder, reject: false },
    );
    expect([full.exitCode, full.stderr]).toEqual([
      2,
      expect.stringContaining('the same command resumes'),
    ]);

    expect((await nucbench(folder, 'run s.yaml --out broken')).exitCode).toBe(0);
    expect(essence(whole)).toHaveLength(6);
    expect(essence(broken)).toEqual(essence(whole));
    expect(readFileSync(join(broken, 'results.jsonl'), 'utf8').slice(0, kept.length)).toBe(kept);
  });

  it('repeats only the runs that a change touches', async () => {
    const folder = folderWith({
      'a.csv': 'x\n1\n2\n',
      'b.csv': 'y\n1\n3\n',
      'helper.mjs': plugin('mine'),
      'mine.mjs': "export { default } from './helper.mjs';",
    });
    const suite = {
      instances: [SMALL, { predictors: 'a.csv', responses: 'b.csv', lambda: 1 }],
      solvers: [{ solver: 'admm', name: 'admm' }, './mine.mjs'],
    };
    const rerun = async (files = {}) => {
      const ran = [];
      write(folder, { ...files, 's.yaml': suite });
      await runSuite(join(folder, 's.yaml'), {
        out: folder,
        onRecord: ({ solver, instance }) => ran.push(`${solver} ${instance.generator ?? 'file'}`),
      });
      expect(recordsIn(folder)).toHaveLength(2 * suite.solvers.length);
      return ran.sort();
    };
    expect(await rerun()).toHaveLength(4);
    suite.solvers.reverse();
    suite.instances.reverse();
    suite.limits = { time: '5m' };
    expect(await rerun({ 'a.csv': 'x\r\n1.0\r\n2\r\n' })).toEqual([]);
    expect(await rerun({ 'b.csv': 'y\n1\n4\n' })).toEqual(['admm file', 'mine file']);
    expect(await rerun({ 'helper.mjs': `${plugin('mine')}\n// edited` })).toEqual([
      'mine file',
      'mine uniform',
    ]);
    suite.solvers[1].options = { maxIterations: 500 };
    expect(await rerun()).toEqual(['admm file', 'admm uniform']);
    suite.solvers.pop();
    expect(await rerun()).toEqual([]);
    expect(readFileSync(join(folder, 'superseded.jsonl'), 'utf8').trim().split('\n')).toHaveLength(
      8,
    );
  });

  it('tries a time-out again only under another limit, and table1 skips the larger sizes', async () => {
    const folder = folderWith({
      'slow.mjs': plugin('slow', 'await new Promise((go) => setTimeout(go, 400)); return { X };'),
    });
    const statuses = async (limit) => {
      const { exitCode, stderr } = await nucbench(
        folder,
        `table1 --sizes 3,2 --solvers ./slow.mjs --out . ${limit}`,
      );
      return [
        exitCode,
        stderr.includes('reusing'),
        ...recordsIn(folder).map(({ status }) => status),
      ];
    };
    expect(await statuses('--time-limit 100ms')).toEqual([0, false, 'timeout', 'skipped']);
    expect(await statuses('--time-limit 100ms')).toEqual([0, true, 'timeout', 'skipped']);
    expect(await statuses('--full')).toEqual([0, false, 'solved', 'solved']);
  });

  it('brings back what was set aside, and retries a failure only on request', async () => {
    const folder = folderWith();
    write(folder, {
      'needy.mjs': plugin('needy', `fs.readFileSync('${folder}/needed'); return { X };`),
    });
    const measured = async (flags) =>
      (
        await nucbench(folder, `table1 --sizes 2 --out . --verbose --solvers ${flags}`)
      ).stderr.match(/\w+(?= on .*: (solved|failed))/g) ?? [];
    expect(await measured('ipm,./needy.mjs')).toEqual(['ipm', 'needy']);
    expect(await measured('admm')).toEqual(['admm']);
    write(folder, { needed: '' });
    expect(await measured('ipm,./needy.mjs')).toEqual([]);
    expect(await measured('ipm,./needy.mjs --retry-failed')).toEqual(['needy']);
    expect(recordsIn(folder).map(({ status }) => status)).toEqual(['solved', 'solved']);
  });

  it('turns a second writer away', async () => {
    const folder = folderWith({ 's.yaml': { instances: [SMALL], solvers: ['./wait.mjs'] } });
    const [started, go] = ['started', 'go'].map((name) => join(folder, name));
    write(folder, {
      'wait.mjs': plugin(
        'wait',
        `fs.writeFileSync('${started}', ''); while (!fs.existsSync('${go}')) await new Promise((on) => setTimeout(on, 50)); return { X };`,
      ),
    });
    const first = spawnNucbench(folder, 'run s.yaml --out out');
    await until(() => existsSync(started));
    const second = await nucbench(folder, 'run s.yaml --out out');
    writeFileSync(go, '');
    expect([second.exitCode, second.stderr]).toEqual([
      2,
      expect.stringContaining(`process ${first.pid}`),
    ]);
    expect([(await first).exitCode, recordsIn(join(folder, 'out')).length]).toEqual([0, 1]);
  });

  it.each([
    ['{"broken\n{}\n', /line 1: this is not valid JSON/],
    ['{"version":99}\n', /line 1: format version 99 is newer/],
  ])('leaves %j as it is, and says what is wrong', async (text, message) => {
    const out = folderWith({ 'results.jsonl': text });
    await expect(runSuite(SUITE, { out })).rejects.toThrow(message);
    expect(readFileSync(join(out, 'results.jsonl'), 'utf8')).toBe(text);
  });
});
