import { checkChoice, checkNumber, InputError, quoted, type Range } from './errors.ts';

/** A setting declared as data. One declaration gives the form, the link's parameter, the flag and the check. */
export type Field = { label: string; help?: string } & (
  | { kind: 'choice'; choices: readonly { value: string; label: string }[] }
  /** With `unset`, the value may be null, and that word says what null means. */
  | ({ kind: 'number'; unset?: string } & Range)
  | { kind: 'slider'; min: number; max: number; step: number }
  | { kind: 'switch' }
  | { kind: 'text'; placeholder?: string; check?(text: string): unknown }
);

export type FieldValue = string | number | boolean | null;

export type Fields<Values> = { [Key in keyof Values]?: Field };

/** `minSessions` is `min-sessions` in links and flags. */
export function kebabCase(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Takes a value or its text; throws an InputError that names it. */
export function checkField(name: string, field: Field, value: unknown): FieldValue {
  switch (field.kind) {
    case 'choice':
      return checkChoice(
        name,
        value,
        field.choices.map((choice) => choice.value),
      );
    case 'number':
      return field.unset && (value === null || value === '') ? null : checkNumber(name, value, field);
    case 'slider':
      return checkNumber(name, value, field);
    case 'switch':
      return checkChoice(name, String(value), ['true', 'false']) === 'true';
    case 'text':
      if (typeof value !== 'string') throw new InputError(`${name} must be text, not ${quoted(value)}.`);
      field.check?.(value);
      return value;
  }
}

/** The defaults, overridden by each checked value that `lookUp` has for a key. */
export function readFields<Values extends object>(
  fields: Fields<Values>,
  defaults: Values,
  lookUp: (key: string) => unknown,
  nameOf: (key: string) => string = (key) => key,
): Values {
  const given = Object.entries(fields as Record<string, Field>).flatMap(([key, field]) => {
    const value = lookUp(key);
    return value === undefined ? [] : [[key, checkField(nameOf(key), field, value)]];
  });
  return { ...defaults, ...Object.fromEntries(given) };
}
