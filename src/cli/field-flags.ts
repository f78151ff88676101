import { kebabCase, readFields, type Field, type Fields } from '../util/fields.ts';
import type { Arguments, Flags } from './command.ts';

/** One flag for each declared setting. A switch that is on by default gets a `--no-` flag. */
export function flagsOf<Values extends object>(fields: Fields<Values>, defaults: Values): Flags {
  const flags = Object.entries(fields as Record<string, Field>).map(([key, field]) => {
    const usual = defaults[key as keyof Values];
    const about = `${field.label}.${field.help ? ` ${field.help}` : ''}`;
    if (field.kind === 'switch') {
      return usual ? [`no-${kebabCase(key)}`, { help: `Switch off: ${about}` }] : [kebabCase(key), { help: about }];
    }
    const choices = field.kind === 'choice' ? ` One of ${field.choices.map(({ value }) => value).join(', ')}.` : '';
    const value = field.kind === 'choice' ? 'ID' : field.kind === 'text' ? 'TEXT' : 'N';
    return [
      kebabCase(key),
      { value, help: `${about}${choices}${usual === null || usual === '' ? '' : ` Default: ${usual}.`}` },
    ];
  });
  return Object.fromEntries(flags);
}

export function valuesFrom<Values extends object>(args: Arguments, fields: Fields<Values>, defaults: Values): Values {
  const lookUp = (key: string): unknown => (args.has(`no-${kebabCase(key)}`) ? false : args.text(kebabCase(key)));
  return readFields(fields, defaults, lookUp, (key) => `--${kebabCase(key)}`);
}
