import { InputError, quoted } from '../../util/errors.ts';
import { checkField, kebabCase, type Fields, type FieldValue } from '../../util/fields.ts';
import { range } from '../../util/math.ts';
import { randomInteger, seeded } from '../../util/random.ts';
import { formatCount } from '../../util/text.ts';
import { STREAM } from './draws.ts';
import type { Job } from './runs.ts';
import { choice, whole, type Settings, type System } from './settings.ts';

export interface Search {
  search: 'none' | 'grid' | 'random';
  /** Such as `factors=20,50 batch=100,500`; empty for the system's own. */
  space: string;
  trials: number;
  repeats: number;
}

export const SEARCH_DEFAULTS: Search = { search: 'none', space: '', trials: 7, repeats: 1 };

export const SEARCH_FIELDS: Fields<Search> = {
  search: choice('Search', { none: 'None', grid: 'Grid', random: 'Random' }, 'The best is chosen on validation data.'),
  space: {
    kind: 'text',
    label: 'Search space',
    help: 'Settings and their values, such as factors=20,50 batch=100,500.',
  },
  trials: whole('Random trials', 1, 1000, 'How many configurations a random search tries.'),
  repeats: whole('Repeats', 1, 100, 'Trainings of each configuration, on one split.'),
};

const MAX_JOBS = 2000;

export function parseSpace(text: string, { fields }: System): Map<string, FieldValue[]> {
  const space = new Map<string, FieldValue[]>();
  const names = Object.keys(fields).map(kebabCase);
  for (const part of text
    .replace(/\s*([=,])\s*/g, '$1')
    .split(/[\s;]+/)
    .filter(Boolean)) {
    const [, name, values] = /^([^=]+)=(.+)$/.exec(part) ?? [];
    const key = Object.keys(fields)[names.indexOf(name)];
    if (!key) {
      throw new InputError(
        `In the search space, ${quoted(part)} must be name=value,value with one of ${names.join(', ')}.`,
      );
    }
    if (key === 'validation') throw new InputError('A search always uses validation data; leave it out of the space.');
    const checked = values.split(',').map((value) => checkField(`In the search space, ${name}`, fields[key]!, value));
    space.set(key, [...new Set([...(space.get(key) ?? []), ...checked])]);
  }
  return space;
}

/** Every training that a comparison needs. All models try the same configurations. */
export function planJobs(system: System, models: readonly string[], settings: Settings, search: Search): Job[] {
  const isSearch = search.search !== 'none';
  const space = [...parseSpace(isSearch ? search.space.trim() || system.space : '', system)];
  const size = space.reduce((product, [, values]) => product * values.length, 1);
  const count = search.search === 'random' ? Math.min(size, search.trials) : size;
  const jobs = count * models.length * search.repeats;
  if (jobs > MAX_JOBS) {
    throw new InputError(
      `That makes ${formatCount(jobs)} trainings, and the limit is ${formatCount(MAX_JOBS)}. ` +
        'Use a random search, fewer values or fewer repeats.',
    );
  }
  const random = seeded(settings.seed as number, STREAM.plan);
  const cells = new Set(count === size ? range(size) : []);
  while (cells.size < count) cells.add(randomInteger(random, size));
  return [...cells].flatMap((cell) => {
    const own = { ...settings, ...(isSearch && 'validation' in settings && { validation: true }) } as Settings;
    for (const [key, values] of space) {
      own[key] = values[cell % values.length];
      cell = Math.floor(cell / values.length);
    }
    return models.flatMap((model) => range(search.repeats).map((repeat) => ({ model, settings: own, repeat })));
  });
}
