import { numberOf } from '../../../formats/tables/cells.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { parseColumns } from './options.ts';

export type Role = 'user' | 'item' | 'rating' | 'time' | 'title' | 'tag' | 'feature' | 'skip';

/** What a table is about, and what each of its columns means. */
export interface Layout {
  about: 'interactions' | 'item' | 'user';
  roles: Role[];
  names: string[];
  hasHeader: boolean;
  /** Whether the Columns setting puts the user or the item elsewhere than the header does. */
  defiesHeader?: boolean;
}

const HEADINGS: [Role, RegExp][] = [
  ['user', /^(uid|(user|reviewer|customer|visitor|member)(id|name)?)$/],
  ['item', /^(iid|(parent)?asin|isbn|(item|movie|film|artist|product|song|track|book|doc|document)(id)?)$/],
  ['rating', /^(ratings?|weight|score|relevance|stars|overall|plays|playcount|count|value)$/],
  ['time', /^(time|timestamp|date|datetime|unixreviewtime|createdat)$/],
  ['title', /^(movie|item|product)?(title|name)$/],
  ['tag', /^(tag|feature)(id)?$/],
  ['skip', /^$|^unnamed|url$|^(imdb|tmdb)id$/],
];

/** Among interactions these say whether the user liked the item. In a table of features they would be features. */
const FEEDBACK = /rating$|^(is|was)?(click|like|watch|purchase)(s|e?d)?$|^(label|target|y)$/;

const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
const isNumber = (cell = ''): boolean => !Number.isNaN(numberOf(cell));

function rolesOf(names: string[], file: string): Role[] {
  const roles = names.map((name): Role => HEADINGS.find(([, pattern]) => pattern.test(plain(name)))?.[0] ?? 'feature');
  const id = names.findIndex((name) => plain(name) === 'id');
  if (id >= 0 && !roles.includes('user') && !roles.includes('item')) roles[id] = /user/i.test(file) ? 'user' : 'item';
  return roles;
}

export function namesAnId(cells: string[]): boolean {
  return cells.length > 1 && rolesOf(cells, '').some((role) => role === 'user' || role === 'item');
}

/** The files of MovieLens that have no header, told by their shape. */
function movieLensHeader(row: string[], file: string): string[] | undefined {
  const flags = row.slice(5);
  if (flags.length === 19 && flags.every((flag) => flag === '0' || flag === '1')) {
    return ['item', 'title', '', '', '', ...flags.map((_, genre) => `genre ${genre}`)];
  }
  if (row.length === 5 && /^[MF]$/.test(row[2])) return ['user', 'age', 'gender', 'occupation', ''];
  if (row.length === 5 && /^[MF]$/.test(row[1])) return ['user', 'gender', 'age', 'occupation', ''];
  if (row.length === 3 && isNumber(row[0]) && !isNumber(row[2]) && /movies/i.test(file)) {
    return ['item', 'title', 'genres'];
  }
}

function named(names: string[], roles: Role[], hasHeader: boolean): Layout {
  // MovieLens' tags.csv says who gave each tag, but describes items.
  if (roles.includes('user') && roles.includes('item') && !roles.includes('tag')) {
    const feedback = roles.includes('rating') ? -1 : names.findIndex((name) => FEEDBACK.test(plain(name)));
    return { about: 'interactions', roles: feedback < 0 ? roles : roles.with(feedback, 'rating'), names, hasHeader };
  }
  return { about: roles.includes('item') ? 'item' : 'user', roles, names, hasHeader };
}

/** From a table's first rows. `columns` overrides the detection, but for a table of features. */
export function layoutOf(rows: string[][], file: string, columns: string): Layout {
  if (!rows.length) throw new InputError('It holds no table.');
  // A separator at the end of each line leaves an empty column.
  const width = 1 + Math.max(...rows.map((cells) => cells.findLastIndex(Boolean)));
  const [row, next = row] = rows.map((cells) => cells.slice(0, width));
  const known = movieLensHeader(row, file);
  if (known) return named(known, rolesOf(known, file), false);

  const roles = rolesOf(row, file);
  const hasNames = roles.includes('user') || roles.includes('item');
  const hasHeader = hasNames || (!row.some(isNumber) && next.some(isNumber));
  const detected = hasNames ? named(row, roles, true) : undefined;
  if (columns && (!detected || detected.about === 'interactions' || !hasFeatures(detected))) {
    const chosen = parseColumns(columns);
    const defiesHeader = (['user', 'item'] as const).some(
      (id) => roles.includes(id) && roles[chosen.indexOf(id)] !== id,
    );
    return { about: 'interactions', roles: chosen, names: row, hasHeader, defiesHeader };
  }
  if (detected && (detected.about === 'interactions' || hasFeatures(detected))) return detected;
  if (hasHeader || row.length < 2 || row.length > 4) {
    throw new InputError(
      `Its columns cannot be told from the row ${quoted(row.join(' | '))}. Name them user, item, rating and time in a ` +
        'header, or list them in the Columns setting (--columns).',
    );
  }
  // Amazon's files of 2018 put the product's ASIN before the reviewer's id, which is longer and starts with A.
  const isItemFirst = rows.every(([a, b]) => /^[B\d][\dA-Z]{9}$/.test(a) && /^A[\dA-Z]{7,}$/.test(b));
  const isTimeThird = row.length === 3 && (numberOf(row[2]) > 1e8 || /^\d{4}-\d\d-\d\d/.test(row[2]));
  const ids: Role[] = isItemFirst ? ['item', 'user'] : ['user', 'item'];
  const rest: Role[] = isTimeThird ? ['time'] : ['rating', 'time'];
  return { about: 'interactions', roles: [...ids, ...rest].slice(0, row.length), names: row, hasHeader };
}

/** Whether a table with one id column looks like features, and not like interactions with an unknown heading. */
function hasFeatures({ roles }: Layout): boolean {
  return roles.includes('tag') || roles.includes('title') || !(roles.includes('rating') || roles.includes('time'));
}
