// Runs in the page: redraws the charts at the screen's width, with tooltips and the solver filter.
import type embed from 'vega-embed';
import type { Result, VisualizationSpec } from 'vega-embed';

declare const vegaEmbed: typeof embed;

const specs = JSON.parse(document.getElementById('specs')!.textContent) as Record<string, object>;
const buttons = [...document.querySelectorAll<HTMLButtonElement>('#legend button')];
const hidden = new Set<string>();
/** Each chart that is live, with the width and filter for which it was drawn. */
const drawn = new Map<HTMLElement, { state: string; result: Result }>();
let drawing = Promise.resolve();
let waiting = 0;

async function draw(chart: HTMLElement): Promise<void> {
  const width = chart.clientWidth;
  const values = { room: width, hidden: [...hidden], live: true };
  const state = JSON.stringify(values);
  if (chart.closest('details:not([open])') || drawn.get(chart)?.state === state) return;
  drawn.get(chart)?.result.finalize();
  const params = Object.entries(values).map(([name, value]) => ({ name, value }));
  const spec = { ...specs[chart.dataset.chart!], width, params } as VisualizationSpec;
  const result = await vegaEmbed(chart, spec, { actions: false, renderer: 'svg' });
  // A chart's own legend filters too.
  result.view.addEventListener('click', (_, item) => {
    const { solver, down } = (item?.datum ?? {}) as { solver?: string; down?: number };
    if (down !== undefined && buttons.some(({ value }) => value === solver)) toggle(solver!);
  });
  drawn.set(chart, { state, result });
}

function drawAll(): void {
  waiting++;
  document.body.dataset.ready = 'false';
  drawing = drawing.then(async () => {
    for (const chart of document.querySelectorAll<HTMLElement>('.chart')) await draw(chart);
    document.body.dataset.ready = `${--waiting === 0}`;
  });
}

function toggle(solver: string): void {
  if (!hidden.delete(solver)) hidden.add(solver);
  for (const button of buttons) button.setAttribute('aria-pressed', `${!hidden.has(button.value)}`);
  for (const row of document.querySelectorAll<HTMLElement>('tr[data-solver]')) {
    row.hidden = hidden.has(row.dataset.solver!);
  }
  drawAll();
}

for (const button of buttons) button.addEventListener('click', () => toggle(button.value));
document.addEventListener('toggle', drawAll, { capture: true });
addEventListener('resize', drawAll);
addEventListener('beforeprint', () =>
  document.querySelectorAll('details').forEach((details) => (details.open = true)),
);
drawAll();
