import { InputError } from '../../util/errors.ts';
import type { Fields } from '../../util/fields.ts';
import { range } from '../../util/math.ts';
import { randomInteger, seeded } from '../../util/random.ts';
import { formatCount } from '../../util/text.ts';
import { STREAM } from './draws.ts';
import type { Job } from './runs.ts';
import { choice, whole, type Settings, type System } from './settings.ts';
import { combinationAt, combinationsIn, parseSpace } from './space.ts';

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

/** Every training that a comparison needs. All models try the same configurations. */
export function planJobs(system: System, models: readonly string[], settings: Settings, search: Search): Job[] {
  const isSearch = search.search !== 'none';
  const space = parseSpace(isSearch ? search.space.trim() || system.space : '', system.fields);
  const size = combinationsIn(space);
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
    const own = {
      ...settings,
      ...(isSearch && 'validation' in settings && { validation: true }),
      ...combinationAt(space, cell),
    };
    return models.flatMap((model) => range(search.repeats).map((repeat) => ({ model, settings: own, repeat })));
  });
}
