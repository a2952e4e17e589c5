// Results go to standard output; progress and messages to standard error.
import type { Progress, ProgressEvent } from '../harness/records/progress.js';
import type { RunRecord } from '../harness/records/record.js';
import { formatDuration } from '../harness/support/units.js';

const CLEAR_LINE = '\r\x1b[K';
/** Without a terminal, a run is announced only once it has taken this long. */
const QUIET_MS = 2000;
const LOG_INTERVAL_MS = 30_000;

export const VERBOSE = 'print every run as it ends, and every table of the report';

let ticker: NodeJS.Timeout | undefined;
let announced = '';

function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

function stopTicker(): void {
  if (ticker && process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  clearInterval(ticker);
  ticker = undefined;
}

export function print(text: string): void {
  stopTicker();
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export function say(text: string): void {
  stopTicker();
  process.stderr.write(`${printable(text)}\n`);
}

export function warn(text: string): void {
  say(`warning: ${text}`);
}

function showWorking(line: string): void {
  stopTicker();
  if (!process.stderr.isTTY) {
    if (line === announced) return;
    ticker = setTimeout(() => say((announced = line)), QUIET_MS).unref();
    return;
  }
  const start = performance.now();
  const redraw = (): void => {
    const elapsed = Math.floor((performance.now() - start) / 1000);
    const text = printable(elapsed > 0 ? `${line}, ${elapsed} s` : line).replaceAll('\n', ' ');
    process.stderr.write(CLEAR_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
  };
  redraw();
  ticker = setInterval(redraw, 1000).unref();
}

function describeResult(record: RunRecord): string {
  const { status, seconds, message, disturbed, effort, effortOption } = record;
  if (status !== 'solved') return `${status} (${message})`;
  const remarks = [
    effort !== undefined && `${effortOption} = ${effort}`,
    disturbed && 'disturbed by other work',
    message,
  ].filter(Boolean);
  const aside = remarks.length > 0 ? ` (${remarks.join('; ')})` : '';
  return `solved in ${formatDuration(seconds ?? 0)}${aside}`;
}

function workingLine({ done, total, text }: Extract<ProgressEvent, { kind: 'working' }>): string {
  return `[${done}/${total}] ${text} … ${total - done} left`;
}

export const showProgress: Progress = (event) => {
  if (event.kind === 'working') {
    showWorking(workingLine(event));
  } else if (event.kind === 'finished') {
    const result = describeResult(event.record);
    say(`[${event.done}/${event.total}] ${event.text}: ${result}`);
  } else say(`${event.kind}: ${event.text}`);
};

/**
 * Progress that leaves the screen to the report. A terminal has one line that changes, and a log
 * gets a line now and then. A solver's first failure is told at once, since it is often a slip that
 * the user will want to mend without waiting for the end.
 */
export function briefProgress(): Progress {
  const failed = new Set<string>();
  let logged = performance.now();
  return (event) => {
    if (event.kind === 'finished') {
      const { solver, status } = event.record;
      if (status !== 'failed' || failed.has(solver)) return;
      failed.add(solver);
    } else if (event.kind === 'working' && !process.stderr.isTTY) {
      if (performance.now() - logged < LOG_INTERVAL_MS) return;
      logged = performance.now();
      return say(workingLine(event));
    }
    showProgress(event);
  };
}
