// Users' text in LaTeX: how it is escaped, how wide it is, and where it may be broken.
import { computerModernWidth } from '../text-width.js';
import { plain } from './table.js';

/** Besides LaTeX's special characters, the symbols that we print and pdfLaTeX does not know. */
const REPLACEMENTS: Record<string, string> = {
  ...Object.fromEntries([...'&%$#_{}'].map((special) => [special, `\\${special}`])),
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // A row that starts with these would be read as an argument of the \\ before it.
  '[': '{[}',
  '*': '{*}',
  λ: '$\\lambda$',
  τ: '$\\tau$',
  ε: '$\\varepsilon$',
  γ: '$\\gamma$',
  ρ: '$\\rho$',
  σ: '$\\sigma$',
  μ: '$\\mu$',
  α: '$\\alpha$',
  β: '$\\beta$',
  Λ: '$\\Lambda$',
  '±': '$\\pm$',
  '×': '$\\times$',
  '·': '$\\cdot$',
  '≥': '$\\ge$',
  '≈': '$\\approx$',
  '−': '$-$',
  '‖': '$\\|$',
  '²': '$^2$',
  ᵀ: '$^T$',
  '–': '--',
  '…': '\\dots{}',
  '†': '$\\dagger$',
  '‡': '$\\ddagger$',
  '§': '$\\mathsection$',
  '¶': '$\\mathparagraph$',
};
const ACCENTED_LATIN = /[À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]/;

/** Any other script would stop pdfLaTeX, so its letters are named instead. */
export function printable(text: string): string {
  return plain(text).replace(/[^ -~]/gu, (letter) =>
    letter in REPLACEMENTS || ACCENTED_LATIN.test(letter)
      ? letter
      : `(U+${letter.codePointAt(0)!.toString(16).toUpperCase()})`,
  );
}

export function escapeLatex(text: string): string {
  return printable(text).replace(/-(?=-)|[^\w .,-]|_/g, (letter, at: number, whole: string) => {
    // Two hyphens would become a dash, and every quotation mark a closing one.
    if (letter === '-') return '-{}';
    if (letter === '"') return at === 0 || ' ('.includes(whole[at - 1]!) ? '``' : "''";
    return REPLACEMENTS[letter] ?? letter;
  });
}

/** Computer Modern is drawn wider at small sizes. These are the points to an em of its 10 pt design. */
const EM = { 9: 9.3, 8: 8.55 };
export type FontSize = keyof typeof EM;

/** In points. */
export function latexWidth(text: string, size: FontSize): number {
  return EM[size] * computerModernWidth(printable(text));
}

/** A word cut at its punctuation. */
export function partsOf(word: string): string[] {
  return word.split(/(?<=[-_/=:]|\D,)(?! )|(?=\()/);
}

/** Pieces that fit in `room`: whole words if possible, then parts between punctuation, then letters. */
function piecesOf(word: string, room: number, size: FontSize): string[] {
  const fits = (text: string): boolean => latexWidth(text.trimEnd(), size) <= room;
  if (fits(word)) return [word];
  return partsOf(word).flatMap((part) => (fits(part) ? part : [...part]));
}

function wordsOf(text: string): string[] {
  return printable(text).split(/(?<= )/);
}

/** Escaped for a paragraph that is `room` points wide, with breaks allowed in words too long for it. */
export function breakable(text: string, room: number, size: FontSize): string {
  return wordsOf(text)
    .map((word) => piecesOf(word, room, size).map(escapeLatex).join('\\allowbreak{}'))
    .join('');
}

/** The lines that the text takes in `room` points. They are not escaped. */
export function linesIn(text: string, room: number, size: FontSize): string[] {
  const lines = [''];
  for (const piece of wordsOf(text).flatMap((word) => piecesOf(word, room, size))) {
    const longer = lines.at(-1)! + piece;
    if (latexWidth(longer.trimEnd(), size) <= room) lines[lines.length - 1] = longer;
    else lines.push(piece);
  }
  return lines.map((line) => line.trim());
}
