// A message that suggests an option writes it as its reader would: as a flag, or as a key.

/** A file that has format options of its own, beside the main ones. */
export type FileRole = 'predictors' | 'responses' | 'weights' | 'folds';

/** `option` is in camel case. Without a value, the message only names the option. A `file` of null means all the files. */
export type Spelling = (
  option: string,
  value?: string | number | boolean,
  file?: FileRole | null,
) => string;

/** The keys of a `FileFormat`. */
const FORMAT_OPTIONS = /^(?:charset|delimiter|decimal|header|rowNames|skip|totals|transpose)$/;
/** The flags that take "yes" or "no". The other logical flags take no value. */
const YES_OR_NO = ['header', 'rowNames', 'totals'];

/** On the command line: `--responses-row-names yes`. */
export const asFlag: Spelling = (option, value, file) => {
  const name = option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const flag = file ? `--${file}-${name}` : `--${name}`;
  if (typeof value !== 'boolean') return value === undefined ? flag : `${flag} ${value}`;
  return YES_OR_NO.includes(option) ? `${flag} ${value ? 'yes' : 'no'}` : flag;
};

/** In a suite or the library: `responsesFormat: { rowNames: true }`. */
export const asKey: Spelling = (option, value, file) => {
  if (!FORMAT_OPTIONS.test(option)) {
    // Within YAML's braces a bare comma would end the value.
    const isList = typeof value === 'string' && /[,:]/.test(value);
    return value === undefined ? option : `${option}: ${isList ? JSON.stringify(value) : value}`;
  }
  return `${file ? `${file}Format` : 'format'}: { ${option}: ${value ?? '…'} }`;
};

/** For messages about one of several files. What they suggest must not change how the others are read. */
export function forFile(spell: Spelling, file: FileRole): Spelling {
  return (option, value, which = file) =>
    spell(option, value, FORMAT_OPTIONS.test(option) ? which : undefined);
}
