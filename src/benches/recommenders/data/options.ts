import { checkEncoding } from '../../../formats/bytes/encoding.ts';
import { checkChoice, InputError } from '../../../util/errors.ts';
import type { Fields } from '../../../util/fields.ts';
import { choice, real } from '../settings.ts';

export const USES = {
  training: 'Training data or features',
  test: 'Test data',
  propensities: 'Propensities',
  none: 'Nothing',
};

/** What a file is for. */
export type Use = keyof typeof USES;

/** What the name of a dropped file says. `random` is Coat's word for the ratings of random items. */
export function usedByName(name: string): Use {
  if (/propensit/i.test(name)) return 'propensities';
  return /(^|[^a-z])(test|random)([^a-z]|$)/i.test(name) ? 'test' : 'training';
}

export interface FileOptions {
  /** The interactions' columns in order; empty to detect them. */
  columns: string;
  encoding: string;
  tagThreshold: number;
}

export const FILE_DEFAULTS: FileOptions = { columns: '', encoding: '', tagThreshold: 0.8 };

const NAMES = ['user', 'item', 'rating', 'time', 'skip'] as const;

export function parseColumns(text: string): (typeof NAMES)[number][] {
  const names = text.split(',').map((name) => checkChoice('A column', name.trim(), NAMES));
  const used = names.filter((name) => name !== 'skip');
  if (used.includes('user') && used.includes('item') && new Set(used).size === used.length) return names;
  throw new InputError('The columns must include user and item, and name nothing but skip twice.');
}

export const FILE_FIELDS: Fields<FileOptions> = {
  columns: {
    kind: 'text',
    label: 'Columns',
    placeholder: 'detected',
    help: 'Of the interactions, in order, such as item,user,skip,rating,time.',
    check: (text) => text && parseColumns(text),
  },
  encoding: {
    kind: 'text',
    label: 'Encoding',
    placeholder: 'detected',
    help: 'Such as windows-1251.',
    check: (text) => text && checkEncoding(text),
  },
  tagThreshold: real('Tag threshold', 0, 1e9, 'Tags with a lower score are left out.'),
};

export interface LogOptions {
  logUsers: 'query' | 'session';
  clickModel: string;
}

export const LOG_DEFAULTS: LogOptions = { logUsers: 'session', clickModel: 'dbn' };

export const LOG_FIELDS: Fields<LogOptions> = {
  logUsers: choice(
    'Users of a click log',
    { session: 'Sessions', query: 'Queries' },
    'A click log’s user ids are not kept. Queries serve only if they share documents.',
  ),
  clickModel: choice(
    'Click model',
    { dbn: 'DBN', pbm: 'PBM', ubm: 'UBM', dcm: 'DCM' },
    'Decides which results without a click were examined.',
  ),
};
