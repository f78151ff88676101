import { checkChoice } from '../../util/errors.ts';
import { CLOZE } from './cloze/settings.ts';
import { EBPR } from './ebpr/settings.ts';
import { HYBRID } from './hybrid/settings.ts';
import type { System } from './settings.ts';

export const SYSTEMS = [EBPR, HYBRID, CLOZE];

export const MODELS = SYSTEMS.flatMap(({ models }) => models);

export const MODEL_IDS = MODELS.map(({ id }) => id);

export function systemOf(model: string): System {
  checkChoice('The model', model, MODEL_IDS);
  return SYSTEMS.find(({ models }) => models.some(({ id }) => id === model))!;
}

export function labelOf(model: string): string {
  return MODELS[MODEL_IDS.indexOf(model)].label;
}
