import { FILE_DEFAULTS, FILE_FIELDS, LOG_DEFAULTS, LOG_FIELDS } from '../../benches/recommenders/data/options.ts';
import type { FileOptions, LogOptions } from '../../benches/recommenders/data/options.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import { SEARCH_DEFAULTS, SEARCH_FIELDS, type Search } from '../../benches/recommenders/search.ts';
import {
  choice,
  ROUNDS_FIELD,
  type Settings,
  type System,
  type SystemId,
} from '../../benches/recommenders/settings.ts';
import { MODEL_IDS, SYSTEMS, systemOf } from '../../benches/recommenders/systems.ts';
import { checkChoice } from '../../util/errors.ts';
import { strokeAt, type Stroke } from '../charts/series.ts';
import { useHashValues, type HashFields } from '../kit/hash-fields.ts';

export const VIEWS = {
  compare: 'Compare',
  recommend: 'Recommendations',
  loop: 'Feedback loop',
  runs: 'Runs',
  lesson: 'Lesson',
};

export const BENCH: HashFields<{ view: keyof typeof VIEWS; system: SystemId; rounds: number }> = {
  prefix: 'rec-',
  fields: {
    view: choice('View', VIEWS),
    system: choice('System', Object.fromEntries(SYSTEMS.map(({ id, label }) => [id, label]))),
    rounds: ROUNDS_FIELD,
  },
  defaults: { view: 'compare', system: 'ebpr', rounds: 10 },
};

export const READING: HashFields<FileOptions & LogOptions> = {
  prefix: 'rec-',
  fields: { ...FILE_FIELDS, ...LOG_FIELDS },
  defaults: { ...FILE_DEFAULTS, ...LOG_DEFAULTS },
};

/** Each system has its own settings, search and models, as in `rec-ebpr-factors=20`. */
const DECLARATIONS = new Map(
  SYSTEMS.map((system) => {
    const prefix = `rec-${system.id}-`;
    const ids = system.models.map(({ id }) => id);
    const check = (text: string): unknown => text && text.split(',').map((id) => checkChoice('A model', id, ids));
    const space = { ...SEARCH_FIELDS.space!, placeholder: system.space };
    const settings: HashFields<Settings> = { prefix, fields: system.fields, defaults: system.defaults };
    const search: HashFields<Search> = { prefix, fields: { ...SEARCH_FIELDS, space }, defaults: SEARCH_DEFAULTS };
    const models: HashFields<{ models: string }> = {
      prefix,
      fields: { models: { kind: 'text', label: 'Models', check } },
      defaults: { models: '' },
    };
    return [system, { settings, search, models }];
  }),
);

export interface Choices {
  system: System;
  settings: Settings;
  hasTestFile: boolean;
  search: Search;
  searchFields: HashFields<Search>['fields'];
  /** The models that the data and the settings allow, and those of them that are chosen. */
  offered: System['models'];
  models: string[];
  setSettings(patch: Partial<Settings>): void;
  setSearch(patch: Partial<Search>): void;
  setModels(models: string[]): void;
}

export function useChoices(id: SystemId, data: Interactions): Choices {
  const system = SYSTEMS.find((one) => one.id === id)!;
  const declared = DECLARATIONS.get(system)!;
  const settings = useHashValues(declared.settings);
  const search = useHashValues(declared.search);
  const models = useHashValues(declared.models);
  const offered = system.models.filter(({ id: model }) => {
    if (model === 'oracle') return settings.values.world === 'semi-synthetic';
    return id !== 'hybrid' || model === 'hybrid-indicator' || data.itemFeatures;
  });
  const all = offered.map((model) => model.id);
  const named = all.filter((model) => models.values.models.split(',').includes(model));
  return {
    system,
    settings: settings.values,
    hasTestFile: Boolean(data.test),
    search: search.values,
    searchFields: declared.search.fields,
    offered,
    models: named.length ? named : all,
    setSettings: settings.set,
    setSearch: search.set,
    // The last model stays chosen.
    setModels: (chosen) => chosen.length && models.set({ models: chosen.length === all.length ? '' : chosen.join() }),
  };
}

export function strokeOf(model: string): Stroke {
  return strokeAt(MODEL_IDS.indexOf(model) - MODEL_IDS.indexOf(systemOf(model).models[0].id));
}
