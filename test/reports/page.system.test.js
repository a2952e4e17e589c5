// The page in real Chromium, with the network off.
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { findProgram } from '#dist/solvers/external/inspect.js';
import { renderReport, runSuite } from 'nucbench';
import { folderWith, SMALL } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { madeUpStudy, record } from '../support/records.js';

const NAMES = ['vns', '</script><img src=x onerror=alert(1)>', 'a_b&c%', `=1+1 "'\\`];

describe.skipIf(lacks('chromium', 'chromium'))('the page', () => {
  let browser;
  beforeAll(
    async () => (browser = await chromium.launch({ executablePath: findProgram('chromium') })),
  );
  afterAll(() => browser?.close());

  async function open(records, width) {
    const page = await (
      await browser.newContext({ offline: true, viewport: { width, height: 800 } })
    ).newPage();
    const complaints = [];
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on(
      'request',
      (request) => request.url().startsWith('file:') || complaints.push(request.url()),
    );
    await page.goto(`file://${await renderReport(records, folderWith())}`);
    const drawn = () => page.waitForSelector('body[data-ready=true]');
    await drawn();
    const unfold = async () => {
      for (const summary of await page.locator('.section > summary').all()) await summary.click();
      await page.waitForFunction(() => !document.querySelector('.chart:not(.vega-embed)'));
      await drawn();
    };
    return {
      unfold,
      page,
      complaints,
      drawn,
      lines: () => page.locator('[data-chart=profile] .mark-line path').count(),
    };
  }

  it('draws its charts, shows tooltips, filters, and keeps names as text', async () => {
    const solvers = ['vns', 'ipm', 'fista', 'admm'].map((solver, index) => ({
      solver,
      name: NAMES[index],
    }));
    const records = await runSuite(
      { instances: [{ ...SMALL, name: '<b>', q: [2, 4] }], solvers },
      { out: folderWith() },
    );
    const { page, complaints, drawn, lines, unfold } = await open(records, 1200);
    await unfold();
    expect(await page.textContent('h1')).toMatch(/fastest|tie/);
    expect((await page.locator('#legend button').allTextContents()).sort()).toEqual(
      NAMES.toSorted(),
    );
    expect([
      await page.locator('.chart.vega-embed svg').count(),
      await page.locator('img, b').count(),
      await lines(),
    ]).toEqual([6, 0, 4]);
    expect(await page.textContent('[data-chart=convergence-iterations-1]')).toContain(
      'vns: O(1/k²) bound',
    );

    await page
      .locator('[data-chart=time-1] .mark-symbol.role-mark path')
      .first()
      .hover({ force: true });
    expect(await page.textContent('#vg-tooltip-element')).toContain('Time (s)');

    await page.getByRole('button', { name: NAMES[1] }).click();
    await drawn();
    expect([await lines(), await page.locator('#ranking tbody tr:visible').count()]).toEqual([
      3, 3,
    ]);
    const label = page.locator('[data-chart=profile] .mark-text.role-mark text', {
      hasText: 'vns',
    });
    // At the top of the window it would lie under the bar of buttons.
    await label.evaluate((element) => element.scrollIntoView({ block: 'center' }));
    await label.click({ force: true });
    await drawn();
    expect(await lines()).toBe(2);
    expect(complaints).toEqual([]);
  });

  it('has the finding, a chart and a table on its first screen, and clips no table', async () => {
    const { page, complaints, unfold } = await open(madeUpStudy(), 1400);
    for (const part of ['#finding', '#lead .chart', '#ranking']) {
      const { y, height } = await page.locator(part).boundingBox();
      expect(y + height).toBeLessThan(800);
    }
    expect(await page.locator('table:visible').count()).toBe(1);
    await unfold();
    const clipped = await page
      .locator('.scroll')
      .evaluateAll((boxes) =>
        boxes
          .filter((box) => box.scrollWidth > box.clientWidth + 1)
          .map((box) => box.firstChild.id),
      );
    expect([clipped, complaints]).toEqual([[], []]);
  });

  it('stays small with 10,000 records, and fits a phone', async () => {
    const records = Array.from({ length: 10_000 }, (_, index) =>
      record(
        `p${index >> 2}`,
        NAMES[index % 4],
        index % 7 ? 1 + ((index * 7919) % 1009) / 200 : undefined,
      ),
    );
    const { page, complaints, lines, unfold } = await open(records, 375);
    await unfold();
    expect([await lines(), complaints]).toEqual([4, []]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      375,
    );
    expect(await page.locator('*').count()).toBeLessThan(40_000);
  });
});
