// The ranking as a picture: a row for each solver, with its lag behind the fastest and its interval.
import type { TopLevelSpec } from 'vega-lite';
import { largest } from '../../harness/support/statistics.js';
import { formatDuration, plural } from '../../harness/support/units.js';
import { standings } from '../analysis/standings.js';
import { atLevel, type Level } from '../analysis/study.js';
import { keyOf, symbolsOf } from '../tables/marks.js';
import { plain } from '../tables/table.js';
import { channel } from './axes.js';
import { type Chart, FAINT, frame, SHOWN, textWidth } from './chart.js';
import { keyLayer } from './legend.js';
import { looksOf, MARKER } from './line-chart.js';
import type { Style } from './palette.js';

const MAX_ROWS = 25;
/** Longer names would leave the plot no room, so they stand above their rows and not beside them. */
const LONG_NAME_PIXELS = 130;
const CHARGED = '(solved/all): the mean includes a charge for each failure';

export function rankingChart(level: Level, styles: ReadonlyMap<string, Style>): Chart {
  const { problems, solvers } = level.study;
  const ranked = standings(level.study).slice(0, MAX_ROWS);
  const values = ranked.map(({ solver, solved, seconds, relative, marks }) => {
    const share = solved < problems.length ? ` (${solved}/${problems.length})` : '';
    const time = formatDuration(seconds) + symbolsOf(marks) + share;
    return {
      solver,
      series: plain(solver),
      ...(solved > 0 && { x: relative.value, low: relative.low, high: relative.high }),
      text: solved > 0 ? time : 'none solved',
    };
  });
  const solving = ranked.filter(({ solved }) => solved > 0);
  const ends = [1, ...solving.flatMap(({ relative }) => [relative.low, relative.high])];
  const [least, most] = [-largest(ends.map((end) => -end)), Math.max(2, ...ends)];
  const margin = (most / least) ** 0.05;
  const { axis, ...x } = channel(
    'x',
    {
      title: 'Mean time, relative to the fastest',
      scale: 'log',
      domain: [least / margin, most * margin],
    },
    [least, most],
  ) as { axis: object };
  const longest = largest(values.map(({ series }) => textWidth(series)));
  const above = longest > LONG_NAME_PIXELS;
  const beside = { labelPadding: 8 };
  const over = {
    labelAlign: 'left',
    labelPadding: 0,
    labelOffset: -13,
    labelLimit: { expr: 'room - 120' },
  };
  const y = {
    field: 'series',
    type: 'nominal',
    title: null,
    sort: values.map(({ series }) => series),
    axis: { grid: true, ticks: false, domain: false, ...(above ? over : beside) },
  };
  const looks = looksOf(
    values.map(({ series }) => series),
    values.map(({ solver }) => styles.get(solver)!),
  );
  const tooltip = [
    { field: 'series', title: 'Solver' },
    ...Object.entries({ x: 'Relative', low: 'Low', high: 'High' }).map(([field, title]) => ({
      field,
      title,
      format: '.3~r',
    })),
  ];
  const rows = {
    transform: [{ filter: SHOWN }],
    encoding: { y },
    layer: [
      {
        mark: { type: 'rule', strokeWidth: 1.6, color: '#333333' },
        encoding: {
          x: { ...x, field: 'low', axis: { ...axis, grid: !above } },
          x2: { field: 'high' },
        },
      },
      { mark: { ...MARKER, size: 64 }, encoding: { ...looks.marker, x, tooltip } },
      {
        mark: { type: 'text', align: 'left', color: FAINT, x: 'width', dx: 10 },
        encoding: { text: { field: 'text' } },
      },
    ],
  };
  const key = [
    ...keyOf(solving.flatMap(({ marks }) => marks)),
    ...(solving.some(({ unsolved }) => unsolved) ? [CHARGED] : []),
  ];
  const spec = {
    ...frame((above ? 33 : 26) * Math.max(3, values.length)),
    data: { values },
    layer: [rows, ...keyLayer(key, above ? 0 : -longest, 'height + 58')],
  };
  const cut =
    solvers.length > MAX_ROWS ? `; the best ${MAX_ROWS} of ${solvers.length} solvers` : '';
  return {
    ...atLevel(level, 'ranking', 'Ranking'),
    subtitle: `shifted geometric mean of time over ${plural(problems.length, 'problem')}; a bar is the interval of the ratio${cut}`,
    spec: spec as TopLevelSpec,
    empty: solving.length === 0 || solvers.length === 1,
  };
}
