import { coecEstimator, textbookEstimator } from '../../evaluate/counted.ts';
import type { Settings } from './settings.ts';

/** Ratings that are counted, with no model to fit. */
export const COUNTED = {
  coec: { label: 'COEC', estimator: coecEstimator },
  'ai-powered-search': { label: 'the SDBN of AI-Powered Search', estimator: textbookEstimator },
};

export type CountedId = keyof typeof COUNTED;

export function isCounted(id: string): id is CountedId {
  return Object.hasOwn(COUNTED, id);
}

/** Recipes that readers know from elsewhere: a model's id or one of COUNTED, and the settings that go with it. */
export const PRESETS = {
  'ai-powered-search': { label: 'SDBN of AI-Powered Search', id: 'ai-powered-search', settings: {} },
  mjolnir: {
    label: 'DBN of Wikimedia’s Mjolnir',
    id: 'dbn',
    settings: { fixed: 'dbn.continuation=0.9', dropClickless: true, method: 'classic' },
  },
} satisfies Record<string, { label: string; id: string; settings: Partial<Settings> }>;

export type PresetId = keyof typeof PRESETS;

export const PRESET_IDS = Object.keys(PRESETS) as PresetId[];
