import type { Chart } from './charts/chart.js';
import type { Style } from './charts/palette.js';
import type { Table } from './tables/table.js';

export interface Section {
  readonly heading: string;
  readonly text?: string;
  readonly tables?: readonly Table[];
  readonly charts?: readonly Chart[];
}

/** What the page and the terminal show first. The chart and the table are in a section too. */
export interface Lead {
  readonly chart?: Chart;
  readonly table: Table;
  /** Short sentences that follow the finding in a terminal. */
  readonly asides: readonly string[];
}

export interface Report {
  /** The finding in a few words. */
  readonly headline: string;
  readonly finding: string;
  /** What follows the finding. */
  readonly paragraphs: readonly string[];
  readonly summary: string;
  readonly warnings: readonly string[];
  readonly styles: ReadonlyMap<string, Style>;
  readonly sections: readonly Section[];
  readonly lead: Lead;
}
