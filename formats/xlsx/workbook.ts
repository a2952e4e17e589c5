// The parts of a workbook that its sheets refer to.
import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import type { Archive } from '../zip.js';
import { walkXml } from './xml.js';

const USUAL_WORKBOOK = 'xl/workbook.xml';
const WORKBOOK_TYPE = /(?:spreadsheetml\.\w+|ms-excel\.\w+\.macroEnabled)\.main\+xml/;
/** The built-in number formats that show dates and times. From 27 on, most are East Asian or Thai. */
const DATE_FORMATS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
].flatMap(([first, last]) => Array.from({ length: last! - first! + 1 }, (_, k) => first! + k));

export interface Workbook {
  readonly sheets: readonly { name: string; part: string; hidden: boolean }[];
  readonly strings: readonly string[];
  /** For each cell style, whether it shows a number as a date. */
  readonly dateStyles: readonly boolean[];
  /** Day 0 of its dates, in milliseconds from 1970. */
  readonly epoch: number;
  /** The program that wrote it asks for its formulas to be calculated when it is opened. */
  readonly needsCalculation: boolean;
}

interface Link {
  readonly id?: string;
  readonly type: string;
  readonly part: string;
}

/** Finds a part of the archive. Letter case and the direction of slashes do not count in its name. */
function partFinder({ names }: Archive): (part: string) => string | undefined {
  const key = (name: string): string =>
    unescape(name).replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
  const parts = new Map(names.map((name) => [key(name), name]));
  return (part) => parts.get(key(part));
}

export function isXlsx(archive: Archive): boolean {
  const find = partFinder(archive);
  if (find(USUAL_WORKBOOK)) return true;
  const types = find('[Content_Types].xml');
  return types !== undefined && WORKBOOK_TYPE.test(archive.read(types).toString());
}

/** What the part `owner` links to. The archive's own links have the owner "". */
function readLinks(path: string, archive: Archive, owner: string): Link[] {
  const find = partFinder(archive);
  const folder = posix.dirname(`/${owner.replaceAll('\\', '/')}`);
  const list = posix.join(folder, '_rels', `${owner.split(/[/\\]/).at(-1)}.rels`).slice(1);
  const links: Link[] = [];
  walkXml(path, archive.read(find(list) ?? list).toString(), {
    open(name, attribute) {
      if (name !== 'Relationship') return;
      const part = posix
        .resolve(folder, (attribute('Target') ?? '').replaceAll('\\', '/'))
        .slice(1);
      const type = posix.basename(attribute('Type') ?? '');
      links.push({ id: attribute('Id'), type, part: find(part) ?? part });
    },
  });
  return links;
}

/** Gathers a string from its runs of text, without the phonetic guides among them. */
export class RichText {
  private text = '';
  private inGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.inGuide = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.inGuide = false;
    if (name === 't' && !this.inGuide) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
  }
}

function readStrings(path: string, xml: string): string[] {
  const strings: string[] = [];
  const rich = new RichText();
  walkXml(path, xml, {
    open: (name) => rich.open(name),
    close(name, text) {
      rich.close(name, text);
      if (name === 'si') strings.push(rich.take());
    },
  });
  return strings;
}

function showsDate(code: string): boolean {
  const symbols = code
    .slice(0, 300)
    .replace(/"[^"]*"|\[(?![hms]+\])[^\]]*\]|[\\_*]./gi, ' ')
    .replace(/standaa?rd/i, '');
  // Beside the usual letters there are e and g for an era, b for the Buddhist year, a for the weekday, and Thai's own.
  return /[dmyhsวดปชนท]|(?<![\d#?.a-z])(?:g*e+|bb+|aaa+)(?![a-z+-])/i.test(symbols);
}

function readDateStyles(path: string, xml: string): boolean[] {
  const isDate = new Map(DATE_FORMATS.map((id) => [`${id}`, true]));
  const styles: boolean[] = [];
  let section = '';
  walkXml(path, xml, {
    open(name, attribute) {
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) section = name;
      if (name === 'numFmt' && section === 'numFmts') {
        isDate.set(attribute('numFmtId') ?? '', showsDate(attribute('formatCode') ?? ''));
      }
      if (name === 'xf' && section === 'cellXfs') {
        styles.push(isDate.get(attribute('numFmtId') ?? '0') ?? false);
      }
    },
  });
  return styles;
}

export function readWorkbook(path: string, archive: Archive): Workbook {
  const main =
    partFinder(archive)(USUAL_WORKBOOK) ??
    readLinks(path, archive, '').find(({ type }) => type === 'officeDocument')?.part ??
    USUAL_WORKBOOK;
  const links = readLinks(path, archive, main);
  const partOfType = (wanted: string): string => {
    const link = links.find(({ type, part }) => type === wanted && archive.names.includes(part));
    return link ? archive.read(link.part).toString() : '<none/>';
  };

  const worksheets = new Map(
    links.filter(({ type }) => type === 'worksheet').map(({ id, part }) => [id, part]),
  );
  const sheets: Workbook['sheets'][number][] = [];
  let epoch = Date.UTC(1899, 11, 30);
  let needsCalculation = false;
  walkXml(path, archive.read(main).toString(), {
    open(name, attribute) {
      const isOn = (key: string): boolean => /^(?:1|true)$/.test(attribute(key) ?? '');
      const isOff = (key: string): boolean => /^(?:0|false)$/.test(attribute(key) ?? '');
      if (name === 'workbookPr' && isOn('date1904')) epoch = Date.UTC(1904, 0, 1);
      if (name === 'calcPr') needsCalculation = isOn('fullCalcOnLoad') || isOff('calcOnSave');
      const part = name === 'sheet' && worksheets.get(attribute('id'));
      const hidden = /hidden/i.test(attribute('state') ?? '');
      if (part) sheets.push({ name: attribute('name') ?? '', part, hidden });
    },
  });
  return {
    sheets,
    strings: readStrings(path, partOfType('sharedStrings')),
    dateStyles: readDateStyles(path, partOfType('styles')),
    epoch,
    needsCalculation,
  };
}
