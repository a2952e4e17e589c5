// How each solver's line looks. Colour and marker follow from its name alone, so they never change.
import { digest } from '../../harness/support/digest.js';

export interface Style {
  readonly colour: string;
  readonly shape: string;
  /** The colour inside the marker. */
  readonly fill: string;
  readonly dash: readonly number[];
}

export const HOLLOW = '#ffffff';

/** The palette of Okabe and Ito, then colours from Paul Tol's. Both suit colour-blind readers. */
const COLOURS =
  '#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #000000 #56B4E9 #999933 #882255 #332288 #44AA99 #777777'.split(
    ' ',
  );
/** For all solvers but the built-in ones. These also have hollow markers. */
const OTHER_COLOURS =
  '#C1121F #7B3FC4 #1B7837 #8C510A #D01C8B #008B9A #B8860B #3B5BDB #66A61E #4D5D6C #1F2F57'.split(
    ' ',
  );
const STAR = 'M0-1.4L.38-.42 1.33-.43 .58.24 .82 1.13 0 .62-.82 1.13-.58.24-1.33-.43-.38-.42Z';
const SALTIRE = 'M0-.5L.6-1.1 1.1-.6 .5 0 1.1.6 .6 1.1 0 .5-.6 1.1-1.1.6-.5 0-1.1-.6-.6-1.1Z';
const PLUS = 'M-.4-1.3H.4V-.4H1.3V.4H.4V1.3H-.4V.4H-1.3V-.4H-.4Z';
const BOW_TIE = 'M-1.1-1L1.1 1V-1L-1.1 1Z';
const HOURGLASS = 'M-1-1.1L1 1.1H-1L1-1.1Z';
const DIAMOND = 'M0-1.35L1.1 0 0 1.35-1.1 0Z';
const SHAPES = [
  ...['circle', 'square', 'triangle-up', DIAMOND, 'triangle-down', PLUS],
  ...['triangle-right', 'triangle-left', STAR, SALTIRE, BOW_TIE, HOURGLASS],
];
const DASHES = [[1, 0], [7, 2.5], [1.5, 2], [6, 2, 1.5, 2], [11, 3], [3.5, 3.5]]; // prettier-ignore
const BUILT_IN =
  'vns ipm fista admm csdp:arrow sdpt3 sdpa:arrow dsdp:arrow conic factored smooth sedumi'.split(
    ' ',
  );

/** For lines that are not solvers, such as the settings of a grid. */
export function styleAt(slot: number): Style {
  const colour = COLOURS[slot % COLOURS.length]!;
  return { colour, fill: colour, shape: SHAPES[slot % SHAPES.length]!, dash: DASHES[0]! };
}

export function styleOf(solver: string): Style {
  const slot = BUILT_IN.indexOf(solver.replace(/:native$/, ''));
  if (slot >= 0) return styleAt(slot);
  // The two lists have lengths with no common factor, so the two choices are independent.
  const number = parseInt(digest(solver).slice(0, 8), 16);
  return {
    colour: OTHER_COLOURS[number % OTHER_COLOURS.length]!,
    fill: HOLLOW,
    shape: SHAPES[number % SHAPES.length]!,
    dash: DASHES[0]!,
  };
}

/** Where two solvers of a report share a colour or a marker, their lines get different dashes. */
export function stylesFor(solvers: readonly string[]): Map<string, Style> {
  const styles = new Map<string, Style>();
  for (const solver of solvers) {
    const own = styleOf(solver);
    const alike = [...styles.values()].filter(
      ({ colour, shape, fill }) =>
        colour === own.colour ||
        (shape === own.shape && (fill === HOLLOW) === (own.fill === HOLLOW)),
    );
    const unused = DASHES.find((dash) => alike.every((other) => other.dash !== dash));
    styles.set(solver, { ...own, dash: unused ?? DASHES[alike.length % DASHES.length]! });
  }
  return styles;
}
