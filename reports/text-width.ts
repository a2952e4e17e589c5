// Widths of text in ems, estimated without font files, so that a layout is the same everywhere.

type Widths = readonly (readonly [letters: RegExp, ems: number])[];

function measurer(widths: Widths, otherwise: number): (text: string) => number {
  const known = new Map<string, number>();
  return (text) => {
    let ems = 0;
    for (const letter of text) {
      if (!known.has(letter)) {
        known.set(letter, widths.find(([kind]) => kind.test(letter))?.[1] ?? otherwise);
      }
      ems += known.get(letter)!;
    }
    return ems;
  };
}

/** For the charts. Each width is rounded up. */
export const helveticaWidth = measurer(
  [
    [/[ijl'|]/, 0.23],
    [/[ft .,:;!/\\[\]I·]/, 0.28],
    [/[r()*{}`⁻⁰¹²³⁴-⁹-]/, 0.36],
    [/[cksvxyzJλε]/, 0.5],
    [/[a-ln-v\d_?#$†‡§¶L]/, 0.56],
    [/[=+<>~×±]/, 0.59],
    [/[ABEFKPSTV&XYZ]/, 0.67],
    [/[CDGHNOQRUw]/, 0.78],
  ],
  1,
);

/** For LaTeX's default font at 10 pt, likewise rounded up, and with room for its kerning. */
export const computerModernWidth = measurer(
  [
    [/[il.,:;!'`[\]|·]/, 0.28],
    [/[j -]/, 0.34],
    [/[frstI()_]/, 0.395],
    [/[cez]/, 0.445],
    [/[\dago/*"?$\\^~{}†‡§¶–]/, 0.505],
    [/[kqvxyJ]/, 0.53],
    [/[dhnuS]/, 0.56],
    [/[bpλετγ]/, 0.59],
    [/[wBCEFLPTZ]/, 0.725],
    [/[A-LN-VXY=+<>&@±×−]/, 0.79],
    [/[m%#]/, 0.84],
  ],
  1.05,
);
