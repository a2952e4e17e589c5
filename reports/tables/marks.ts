// What a reader must know about a time. A mark travels with its figure into every table and chart.

const MARKS = {
  cold: { symbol: '*', meaning: 'cold: the first call in a process, with no warming up' },
  disturbed: { symbol: '†', meaning: 'disturbed by other work on the machine' },
  'with reduction': { symbol: '‡', meaning: 'includes the reduction from A and B' },
  forecast: { symbol: '§', meaning: 'a forecast from smaller sizes; the run was not started' },
} as const;

export type Mark = keyof typeof MARKS;

/** Each once, in a fixed order. */
export function inOrder(marks: readonly Mark[]): Mark[] {
  return (Object.keys(MARKS) as Mark[]).filter((mark) => marks.includes(mark));
}

export function symbolsOf(marks: readonly Mark[] = []): string {
  return inOrder(marks)
    .map((mark) => MARKS[mark].symbol)
    .join('');
}

/** A line for each mark, to stand under a table or a chart's title. */
export function keyOf(marks: readonly Mark[]): string[] {
  return inOrder(marks).map((mark) => `${MARKS[mark].symbol} ${MARKS[mark].meaning}`);
}
