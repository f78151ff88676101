import { isClutter } from '../../../formats/bytes/unpack.ts';
import { InputError } from '../../../util/errors.ts';
import type { Part } from './dataset.ts';

/** A file of documents, with its part and the files that describe it. */
export interface DataFile<File> {
  file: File;
  part: Part;
  beside: File[];
}

const COMPANION = /\.(query|group|init_list|labels|initial_scores)(\.gz)?$|^settings\.json$/;
export const ULTRA_FEATURES = /\.feature(\.gz)?$/;

export function partInName(name: string): Part | undefined {
  // The last hint counts, as in test_set.train.
  const hints = name.toLowerCase().match(/(?<![a-z])(train|vali|val(?![a-z])|dev(?![a-z])|test)/g);
  const hint = hints?.at(-1);
  return hint === 'train' || hint === 'test' ? hint : hint ? 'valid' : undefined;
}

/**
 * Sorts files into parts by their names. Of two that give no hint, the first trains and the second tests, unless they
 * are the parts of one table, or a table and its clicks.
 */
export function groupFiles<File extends { name: string }>(given: readonly File[]): DataFile<File>[] {
  const all = given.filter(({ name }) => !isClutter(name));
  const names = all.map(({ name }) => name);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new InputError(`Two files are named ${twice}. Give one data set, or one fold, at a time.`);
  const beside = all.filter(({ name }) => COMPANION.test(name));
  let files = all.filter((file) => !beside.includes(file));
  if (names.includes('settings.json') || names.some((name) => ULTRA_FEATURES.test(name))) {
    // ULTRA's folders hold other files too, and may hold a split in both forms.
    const isSplit = (name: string): boolean =>
      /^(train|valid|test)\.txt(\.gz)?$/.test(name) && !names.includes(name.replace('.txt', '.feature'));
    files = files.filter(({ name }) => ULTRA_FEATURES.test(name) || isSplit(name));
  }
  if (!files.length) throw new InputError(`There is no file of documents among ${names.join(', ') || 'no files'}.`);
  files.sort((a, b) => a.name.localeCompare(b.name));
  const hints = files.map(({ name }) => (files.length > 1 ? partInName(name) : 'train'));
  const named = (pattern: RegExp): number => files.filter(({ name }) => pattern.test(name)).length;
  const areOneLog =
    named(/(^|\/)part-\d/) === 2 || (named(/click/i) === 1 && named(/^(?!.*click).*(imp|search|result|shown)/i) === 1);
  if (files.length === 2 && !areOneLog && !hints[1] && hints[0] !== 'test')
    hints[1] = hints[0] === 'valid' ? 'train' : 'test';
  return files.map((file, index) => ({ file, part: hints[index] ?? 'train', beside }));
}
