import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { comparisonOf, ratioFinding } from '#dist/harness/gate/judge/comparison.js';
import { commitsBetween } from '#dist/harness/gate/history/commits.js';
import { follow } from '#dist/harness/gate/history/follow.js';
import { estimateRatio } from '#dist/harness/gate/judge/ratio-test.js';
import { historyTerminal } from '#dist/reports/gate/history.js';
import { folderWith, nucbench, plugin } from '../../support/cli.js';
import { commit, git, repositoryWith, suiteOf } from '../../support/gate.js';

const CRITERION = { threshold: 0.1, confidence: 0.95 };
const ID = { instance: 'p', solver: 'A' };

/** Each commit is given by its time, or as 'broken' or 'fails'. */
function followTimes(times, steps = 12) {
  const findingOf = (old, now) => {
    if (old === 'fails' || now === 'fails') {
      const change = now === 'fails' ? 'regression' : 'improvement';
      return { metric: 'status', verdict: old === now ? 'unchanged' : change, detail: 'status' };
    }
    return ratioFinding('time', estimateRatio(Array(6).fill([old, now]), 0.1, 0.01));
  };
  const measurer = {
    async survey(place) {
      if (times[place] === 'broken') return { broken: 'no build', readings: [] };
      return { readings: [{ ...ID, status: times[place] === 'fails' ? 'failed' : 'solved' }] };
    },
    async compare(from, to) {
      const findings = [findingOf(times[from], times[to])];
      return comparisonOf([{ ...ID, findings }], CRITERION, []);
    },
  };
  const commits = times.map((_, place) => ({ hash: `c${place}`, short: `c${place}`, subject: '' }));
  return follow(measurer, commits, CRITERION, steps);
}

const blamed = ({ regressions }) => regressions.map(({ commit }) => commit.short);
const creeps = (history) => history.creeps.map(({ from, to }) => [from.short, to.short]);

describe('the search', () => {
  it('names every commit that brought a regression, and measures few of the rest', async () => {
    const places = fc.uniqueArray(fc.integer({ min: 1, max: 499 }), { maxLength: 5 });
    const property = fc.asyncProperty(places, async (culprits) => {
      const times = Array.from(
        { length: 500 },
        (_, place) => 1.3 ** culprits.filter((one) => one <= place).length,
      );
      const history = await followTimes(times);
      expect(blamed(history)).toEqual(culprits.toSorted((a, b) => a - b).map((one) => `c${one}`));
      expect(history.creeps).toEqual([]);
      expect(history.commits.length).toBeLessThanOrEqual(13 + 6 * culprits.length);
      expect(history.series[0].points.at(-1).time).toBeCloseTo(times.at(-1), 9);
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('finds a regression that a greater improvement hides', async () => {
    expect(blamed(await followTimes([1, 1, 2, 2, 0.5], 1))).toEqual(['c2']);
  });

  it('notices a creep that no step shows', async () => {
    const history = await followTimes([1, 1.04, 1.08, 1.12, 1.16]);
    expect([history.verdict, blamed(history), creeps(history)]).toEqual([
      'regression',
      [],
      [['c0', 'c4']],
    ]);
    expect(historyTerminal(history)).toMatch(/creep from c0 to c4/);
  });

  it('notices a creep after an improvement, and one beside a regression', async () => {
    expect(creeps(await followTimes([2, 1, 1.06, 1.12, 1.18, 1.17]))).toEqual([['c1', 'c4']]);
    const history = await followTimes([1, 2, 2.1, 2.2, 2.3]);
    expect([blamed(history), creeps(history)]).toEqual([['c1'], [['c1', 'c4']]]);
  });

  it('steps over broken commits, and says which of them may be to blame', async () => {
    const history = await followTimes(['broken', 1, 'broken', 1, 'broken', 2]);
    expect(history.commits.map(({ verdict }) => verdict).join(' ')).toBe(
      'skipped start skipped unchanged skipped regression',
    );
    expect(history.regressions).toMatchObject([
      { commit: { short: 'c5' }, unmeasured: [{ short: 'c4' }] },
    ]);
  });

  it('lets no slowdown hide behind a commit that fails', async () => {
    expect(blamed(await followTimes([1, 'fails', 2, 2]))).toEqual(['c1', 'c2']);
  });

  it('does not pass what it could not measure', async () => {
    expect((await followTimes([1, 1, 1])).verdict).toBe('unchanged');
    expect((await followTimes([1, 1, 'broken'])).verdict).toBe('undecided');
    await expect(followTimes(['broken', 1, 'broken'])).rejects.toThrow(/fewer than two.*no build/);
    await expect(followTimes(['fails', 'fails'])).rejects.toThrow(/never fire/);
  });
});

describe('nucbench history', () => {
  it('follows first parents, and refuses what is no range', async () => {
    const root = repositoryWith({});
    git(root, 'tag', 'first');
    git(root, 'checkout', '-b', 'side');
    commit(root, { a: '' }, 'on the side');
    git(root, 'checkout', '-');
    commit(root, { b: '' }, 'on the line');
    git(root, 'merge', 'side', '-m', 'merge');
    const subjects = async (from, to) =>
      (await commitsBetween(root, from, to)).map(({ subject }) => subject);
    expect(await subjects('first', 'HEAD')).toEqual(['change', 'on the line', 'merge']);
    expect(await subjects('side', 'HEAD')).toEqual(['on the side', 'merge']);
    await expect(subjects('HEAD', 'first')).rejects.toThrow(/not an ancestor/);
    await expect(subjects('HEAD', 'HEAD')).rejects.toThrow(/same commit/);
    await expect(subjects('--all', 'HEAD')).rejects.toThrow(/--from --all .*git says/);
  });

  it('names the commit, survives one that does not build, draws, and resumes', async () => {
    const counting = (count) => ({
      'mine.mjs': plugin('mine', `return { X, iterations: ${count} };`),
    });
    const root = repositoryWith({ ...suiteOf('./mine.mjs'), ...counting(7), status: 'exit 0' });
    const broken = commit(root, { status: 'echo no compiler; exit 1' });
    const mended = commit(root, { status: 'exit 0' });
    const culprit = commit(root, counting(9), 'Tune <b>');
    const out = folderWith();
    const build = `echo >> ${out}/builds; sh status`;
    const run = (...more) =>
      nucbench(root, [
        'history',
        's.yaml',
        '--from',
        'HEAD~3',
        '--exact-only',
        '--build',
        build,
        '--out',
        out,
        ...more,
      ]);
    const text = (name) => readFileSync(join(out, name), 'utf8');

    const { exitCode, stdout } = await run();
    expect([exitCode, text('builds').length]).toEqual([1, 4]);
    expect(stdout).toMatch(
      new RegExp(`${broken} +skipped .*\n${mended} +unchanged .*\n${culprit} +regression .*7 → 9`),
    );
    expect(stdout).toContain(`A regression came with ${culprit}`);
    expect(text('charts/history-iterations.svg')).toContain(culprit);
    expect(text('report.html')).not.toContain('Tune <b>');

    appendFileSync(join(out, 'history.jsonl'), '{"key":"cut sho');
    const again = await run('--json');
    expect([again.exitCode, blamed(JSON.parse(again.stdout)), text('builds').length]).toEqual([
      1,
      [culprit],
      4,
    ]);
    expect(git(root, 'status', '--porcelain')).toBe('');
  });
});
