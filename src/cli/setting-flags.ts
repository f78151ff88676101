import { DEFAULT_SETTINGS, modelsOf, SETTING_FIELDS, type Settings } from '../benches/click-models/settings.ts';
import { InputError, quoted } from '../util/errors.ts';
import { kebabCase, type Fields } from '../util/fields.ts';
import type { Arguments, Flags } from './command.ts';
import { flagsOf, valuesFrom } from './field-flags.ts';

function fieldsWithout(omitted: (keyof Settings)[]): Fields<Settings> {
  return Object.fromEntries(Object.entries(SETTING_FIELDS).filter(([key]) => !omitted.includes(key as keyof Settings)));
}

/** Node has no WebGPU, so there is no back end to choose. */
const COMPARING = fieldsWithout(['backend']);
const FITTING_ONE = fieldsWithout(['backend', 'models', 'split', 'testShare', 'dropUnseenQueries']);

export const COMPARISON_FLAGS: Flags = flagsOf(COMPARING, DEFAULT_SETTINGS);

/** For commands that fit one model on the whole log. */
export const ONE_MODEL_FLAGS: Flags = flagsOf(FITTING_ONE, DEFAULT_SETTINGS);

/** Checked before any file is read. With `model`, for that one model on the whole log, or for one of a list. */
export function settingsFrom(args: Arguments, model?: string | readonly string[]): Settings {
  const settings =
    model === undefined
      ? valuesFrom(args, COMPARING, DEFAULT_SETTINGS)
      : { ...valuesFrom(args, FITTING_ONE, DEFAULT_SETTINGS), models: [model].flat().join(), testShare: 0 };
  if (modelsOf(settings).length > 1 && typeof model === 'string')
    throw new InputError(`--model takes one model, not ${quoted(model)}.`);
  return settings;
}

/** Refuses settings that a saved model or a preset cannot follow. */
export function refuseFitFlags(args: Arguments, what = 'a model from --load'): void {
  const flag = ['method', 'iterations', 'fixed', 'prior', 'priorStrength', 'defaultRelevance', 'learningRate']
    .map(kebabCase)
    .find(args.has);
  if (flag) throw new InputError(`--${flag} has no effect on ${what}.`);
}
