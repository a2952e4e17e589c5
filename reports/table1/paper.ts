// Table 1 of the paper, as published. These figures may appear only labelled as the paper's.

export const CITATION =
  'Z. Lu, R. D. C. Monteiro and M. Yuan (2010), "Convex optimization methods for dimension reduction and coefficient estimation in multivariate linear regression", Mathematical Programming';
export const PAPER_MACHINE = 'a 1.86 GHz Xeon 5320';
/** SDPT3 passed this at (120, 60). */
export const PAPER_MEMORY_LIMIT_MB = 16109;

export type PaperRun = readonly [
  iterations: number,
  objective: number,
  seconds: number,
  megabytes: number,
];

/** By q. */
export const PAPER_RUNS: ReadonlyMap<
  number,
  { readonly VNS: PaperRun; readonly SDPT3?: PaperRun }
> = new Map([
  [10, { VNS: [36145, 4.066570508, 16.6, 2.67], SDPT3: [17, 4.066570512, 5.9, 279] }],
  [20, { VNS: [41786, 8.359912031, 55.7, 2.93], SDPT3: [15, 8.359912046, 77.9, 483] }],
  [30, { VNS: [35368, 13.412029944, 96.7, 3.23], SDPT3: [15, 13.412029989, 507.7, 1338] }],
  [40, { VNS: [36211, 17.596671337, 182.9, 3.63], SDPT3: [15, 17.596671829, 2209.8, 4456] }],
  [50, { VNS: [33602, 22.36856364, 272.6, 4.23], SDPT3: [19, 22.368563657, 8916.1, 10445] }],
  [60, { VNS: [33114, 26.82320695, 406.6, 4.98] }],
]);

/** Our solver for each of the paper's. */
export const COUNTERPARTS = { VNS: 'vns', SDPT3: 'sdpt3:native' } as const;
/** VNS with the γ of (79), which matters in the radius form only. */
export const PAPER_GAMMA = 'vns:paper';
/** The names in records: of the table's runs, and of the untimed runs that test further claims. */
export const SUITES = { table: 'table1', seeds: 'table1-seeds', radius: 'table1-radius' } as const;
/** The fewest seeds against whose spread the paper's figures are judged. */
export const MIN_SEEDS = 20;
