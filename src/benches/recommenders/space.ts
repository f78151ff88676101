import { InputError, quoted } from '../../util/errors.ts';
import { checkField, kebabCase, type Fields, type FieldValue } from '../../util/fields.ts';
import type { Settings } from './settings.ts';

/** The values to try for each setting. */
export type Space = Map<string, FieldValue[]>;

/** From a text such as `factors=20,50 batch=100,500`. */
export function parseSpace(text: string, fields: Fields<Settings>): Space {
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

export function combinationsIn(space: Space): number {
  return [...space.values()].reduce((product, values) => product * values.length, 1);
}

/** The combination with this number, from 0. */
export function combinationAt(space: Space, cell: number): Settings {
  const settings: Settings = {};
  for (const [key, values] of space) {
    settings[key] = values[cell % values.length];
    cell = Math.floor(cell / values.length);
  }
  return settings;
}

/** As in `factors=20 batch=50`. */
export function describeCombination(settings: Settings, keys: readonly string[] = Object.keys(settings)): string {
  return keys.map((key) => `${kebabCase(key)}=${settings[key]}`).join(' ');
}
