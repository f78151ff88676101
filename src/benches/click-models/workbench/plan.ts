import { FIT_DEFAULTS } from '../../../fit/options.ts';
import { usesFeatures, type Model } from '../../../models/model.ts';
import { modelsOf, type Settings } from '../settings.ts';

/** One model to fit. Equal keys mean equal outcomes, so a change of settings refits only what it concerns. */
export interface Job {
  key: string;
  /** Names the sessions that the workbench holds for it. */
  dataKey: string;
  model: Model;
  settings: Settings;
}

export interface Plan {
  dataKey: string;
  settings: Settings;
  features: boolean;
  jobs: Job[];
}

const DATA_SETTINGS = [
  'split',
  'testShare',
  'seed',
  'depth',
  'minLength',
  'minQuerySessions',
  'dropClickless',
  'dropUnseenQueries',
  'keepRobots',
  'scrolling',
  'fixedSlots',
] as const;

/** `purpose` tells apart sessions that were prepared in another way from the same settings. */
export function planFor(settings: Settings, needsFeatures = false, purpose = ''): Plan {
  const models = modelsOf(settings);
  const features = needsFeatures || models.some(usesFeatures);
  const dataKey = JSON.stringify([purpose, features, DATA_SETTINGS.map((name) => settings[name])]);
  const fitting = [settings.backend, ...Object.keys(FIT_DEFAULTS).map((name) => settings[name as keyof Settings])];
  return {
    dataKey,
    settings,
    features,
    jobs: models.map((model) => ({ key: dataKey + JSON.stringify([fitting, model]), dataKey, model, settings })),
  };
}
