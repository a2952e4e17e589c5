// Table 1 in the paper's own shape: a row for each size, with the solvers side by side.
import { formatBytes, formatDuration, threeDigits } from '../../harness/support/units.js';
import { megabytes } from '../analysis/medians.js';
import type { Measurement } from '../analysis/measurement.js';
import { reductionNote } from '../analysis/ranking.js';
import {
  type Cell,
  type Column,
  figure,
  grouped,
  marked,
  numbers,
  type Table,
  wholeNumber,
  words,
} from '../tables/table.js';
import { type Table1Study, isSdpt3, shortName, sizeOf } from './study.js';
import { MEMORY_NOTE, reasons, SCALING_NOTE, standInNote, toleranceNote } from './notes.js';
import {
  CITATION,
  COUNTERPARTS,
  PAPER_MACHINE,
  PAPER_MEMORY_LIMIT_MB,
  PAPER_RUNS,
  type PaperRun,
} from './paper.js';

type Figures = readonly [iterations: Cell, objective: Cell, time: Cell, memory: Cell];

const MISSING: Figures = ['N/A', 'N/A', 'N/A', 'N/A'];

export function objective(value: number | undefined): Cell {
  return figure(value, (exact) => exact.toFixed(9));
}

/** It stays text even in CSV, so that no program takes it for a measurement. */
export function forecast({ failure }: Measurement, unit = ''): Cell | undefined {
  const seconds = failure?.forecastSeconds;
  if (seconds === undefined) return undefined;
  return marked(`≈${threeDigits(Number(seconds.toPrecision(2)))}${unit}`, ['forecast']);
}

function columnsFor(names: readonly string[]): Column[] {
  return [
    ...words('(p, q)'),
    ...grouped('Iterations', ...names),
    ...grouped('Objective', ...names).map((column): Column => ({
      ...column,
      ifWide: 'drop in a terminal',
    })),
    ...grouped('Time (s)', ...names),
    ...grouped('Memory (MB)', ...names),
  ];
}

function sideBySide(solvers: readonly Figures[]): Cell[] {
  return [0, 1, 2, 3].flatMap((quantity) => solvers.map((figures) => figures[quantity]!));
}

/** The limit, if the time was more than that. */
function timeLimitPassed({ failure }: Measurement): number | undefined {
  return failure?.status === 'timeout' ? failure.limits?.seconds : undefined;
}

/** The memory that a run had reached when a limit stopped it. */
function bytesReached({ failure }: Measurement): number | undefined {
  return /^(timeout|out-of-memory)$/.test(failure!.status) ? failure!.peakBytes : undefined;
}

function ourFigures(measurement: Measurement | undefined): Figures {
  if (!measurement) return MISSING;
  const { time, marks, peakBytes, records } = measurement;
  const { iterations, reducedObjective } = records[0]!;
  if (time) {
    return [
      figure(iterations, wholeNumber),
      objective(reducedObjective),
      marked(figure(time.seconds, threeDigits), marks),
      megabytes(peakBytes),
    ];
  }
  const limit = timeLimitPassed(measurement);
  const seconds = limit ? marked(`>${threeDigits(limit)}`, marks) : forecast(measurement);
  const reached = megabytes(bytesReached(measurement));
  return ['N/A', 'N/A', seconds ?? 'N/A', typeof reached === 'string' ? 'N/A' : `>${reached.text}`];
}

/** VNS beside the first general solver. There is no table unless one of them was run. */
export function table1(paper: Table1Study): Table | undefined {
  const { study, nameOf, generalSolvers } = paper;
  const pair = paper.inOrder.filter((solver) =>
    [COUNTERPARTS.VNS, generalSolvers[0]].includes(solver),
  );
  if (pair.length === 0) return undefined;
  const names = pair.map((solver) => {
    if (solver === COUNTERPARTS.VNS) return 'VNS';
    return isSdpt3(solver) ? 'SDPT3' : `${shortName(solver)}, a stand-in for SDPT3`;
  });
  return {
    id: 'table1',
    title: `Table 1, measured here: ${names.join(' against ')}`,
    columns: columnsFor(pair.map(nameOf)),
    rows: study.problems.map((problem) => ({
      cells: [
        sizeOf(study, problem),
        ...sideBySide(pair.map((solver) => ourFigures(problem.measurements.get(solver)))),
      ],
    })),
    notes: [
      ...standInNote(paper, pair),
      ...reasons(paper, pair),
      ...reductionNote(study),
      `${toleranceNote(paper, pair)} ${MEMORY_NOTE}`,
      ...(generalSolvers.length > 0 ? [SCALING_NOTE] : []),
    ],
  };
}

function paperFigures(run: PaperRun | undefined): Figures {
  if (!run) return ['N/A', 'N/A', 'N/A', `>${wholeNumber(PAPER_MEMORY_LIMIT_MB)}`];
  return [
    figure(run[0], wholeNumber),
    objective(run[1]),
    figure(run[2], (seconds) => seconds.toFixed(1)),
    figure(run[3], threeDigits),
  ];
}

export function papersTable(): Table {
  return {
    id: 'table1-paper',
    title: "Table 1 as published: the paper's figures, not ours",
    columns: columnsFor(['VNS (paper)', 'SDPT3 (paper)']),
    rows: [...PAPER_RUNS].map(([q, { VNS, SDPT3 }]) => ({
      cells: [`(${2 * q}, ${q})`, ...sideBySide([VNS, SDPT3].map(paperFigures))],
    })),
    notes: [
      `The paper's instances are unpublished, so objectives match in distribution only. Its times are CPU times on ${PAPER_MACHINE}. Source: ${CITATION}.`,
    ],
  };
}

function compactCell(measurement: Measurement | undefined): Cell {
  if (!measurement) return 'not run';
  const { time, peakBytes, failure, marks } = measurement;
  if (time) {
    const text = formatDuration(time.seconds);
    const after = peakBytes ? `, ${formatBytes(peakBytes)}` : '';
    return { text, marks, after, value: text + after };
  }
  const limit = timeLimitPassed(measurement);
  if (limit) return marked(`over ${formatDuration(limit)}`, marks);
  const { status, estimatedBytes } = failure!;
  if (status !== 'out-of-memory') return forecast(measurement, ' s') ?? status;
  if (estimatedBytes) return `${formatBytes(estimatedBytes)} (estimate)`;
  const reached = bytesReached(measurement);
  return reached ? `over ${formatBytes(reached)}` : status;
}

/** Every solver's time and memory, in few columns. */
export function compactTable(paper: Table1Study): Table {
  const { study, inOrder, nameOf } = paper;
  return {
    id: 'table1-compact',
    title: 'Time and peak memory of every solver',
    columns: [...words('(p, q)'), ...numbers(...inOrder.map(nameOf))],
    rows: study.problems.map((problem) => ({
      cells: [
        sizeOf(study, problem),
        ...inOrder.map((solver) => compactCell(problem.measurements.get(solver))),
      ],
    })),
    notes: [...standInNote(paper, inOrder), ...reductionNote(study), MEMORY_NOTE],
  };
}
