export interface Style {
  readonly colour: string;
  readonly shape: string;
  readonly dash: readonly number[];
}

/** The palette of Okabe and Ito, then colours from Paul Tol's. All are safe for colour-blind readers. */
const COLOURS = [
  '#0072B2',
  '#D55E00',
  '#009E73',
  '#CC79A7',
  '#E69F00',
  '#000000',
  '#56B4E9',
  '#999933',
  '#882255',
  '#332288',
  '#44AA99',
  '#777777',
];
const SHAPES = [
  'circle',
  'square',
  'triangle-up',
  'diamond',
  'triangle-down',
  'cross',
  'triangle-right',
  'triangle-left',
];
const DASHES = [
  [1, 0],
  [8, 3],
  [2, 2],
];
/** These keep their colour from one report to the next. */
const BUILT_IN = [
  'vns',
  'ipm',
  'fista',
  'admm',
  'csdp:arrow',
  'sdpt3',
  'sdpa:arrow',
  'dsdp:arrow',
  'conic',
  'factored',
];

const COMMON = 8;

function regularSlot(solver: string): number {
  return BUILT_IN.indexOf(solver.replace(/:native$/, ''));
}

export function styleAt(slot: number): Style {
  return {
    colour: COLOURS[slot % COLOURS.length]!,
    // A second round of shapes starts with those that the rarest regulars have.
    shape: SHAPES[(slot + 6 * Math.floor(slot / SHAPES.length)) % SHAPES.length]!,
    dash: DASHES[Math.floor(slot / COLOURS.length) % DASHES.length]!,
  };
}

export function regularStyle(solver: string): Style {
  return styleAt(regularSlot(solver));
}

export function stylesFor(solvers: readonly string[]): Map<string, Style> {
  const taken = new Set(solvers.map(regularSlot));
  // Others first take the colours that the commonest regulars do not have.
  const free = [...COLOURS.keys()]
    .filter((slot) => !taken.has(slot))
    .sort((a, b) => Number(a < COMMON) - Number(b < COMMON));
  let overflow = COLOURS.length;
  return new Map(
    solvers.map((solver) => [
      solver,
      regularSlot(solver) >= 0 ? regularStyle(solver) : styleAt(free.shift() ?? overflow++),
    ]),
  );
}
