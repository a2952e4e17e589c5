// Results go to standard output; progress and messages to standard error.
import type { Progress, ProgressEvent } from '../harness/records/progress.js';
import type { RunRecord } from '../harness/records/record.js';
import { formatDuration } from '../harness/support/units.js';

const CLEAR_LINE = '\r\x1b[K';
/** Without a terminal, a run is announced only once it has taken this long. */
const QUIET_MS = 2000;
const LOG_INTERVAL_MS = 20_000;

export const VERBOSE = 'print every run as it ends, and every table of the report';

let ticker: NodeJS.Timeout | undefined;
let announced = { line: '', at: 0 };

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

type Working = Extract<ProgressEvent, { kind: 'working' }>;

/** It is a forecast, so it is rounded to 5 s or to a minute. */
function roughly(seconds: number): string {
  return seconds < 100 ? `${5 * Math.ceil(seconds / 5)} s` : `${Math.round(seconds / 60)} min`;
}

/** `elapsed` is the time since the event, in seconds. */
function workingLine({ done, total, text, secondsLeft = 0 }: Working, elapsed: number): string {
  const left = secondsLeft > elapsed ? `about ${roughly(secondsLeft - elapsed)}` : total - done;
  return `[${done}/${total}] ${text} … ${left} left`;
}

/** A terminal has one line that changes. A log gets the line if it still holds after `waitMs`. */
function showWorking(event: Working, waitMs: number): void {
  stopTicker();
  const start = performance.now();
  const elapsed = (): number => Math.floor((performance.now() - start) / 1000);
  if (!process.stderr.isTTY) {
    const plain = workingLine({ ...event, secondsLeft: 0 }, 0);
    if (plain === announced.line) return;
    const log = (): void => {
      announced = { line: plain, at: performance.now() };
      say(workingLine(event, elapsed()));
    };
    ticker = setTimeout(log, Math.max(0, waitMs)).unref();
    return;
  }
  const redraw = (): void => {
    const seconds = elapsed();
    const text = seconds > 0 ? `${event.text}, ${seconds} s` : event.text;
    const line = printable(workingLine({ ...event, text }, seconds)).replaceAll('\n', ' ');
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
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

export const showProgress: Progress = (event) => {
  if (event.kind === 'working') {
    showWorking(event, QUIET_MS);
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
  const start = performance.now();
  return (event) => {
    if (event.kind === 'working') {
      const due = Math.max(start, announced.at) + LOG_INTERVAL_MS;
      return showWorking(event, due - performance.now());
    }
    if (event.kind === 'finished') {
      const { solver, status } = event.record;
      if (status !== 'failed' || failed.has(solver)) return;
      failed.add(solver);
    }
    showProgress(event);
  };
}
