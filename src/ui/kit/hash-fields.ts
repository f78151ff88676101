import { useMemo } from 'react';
import { messageOf } from '../../util/errors.ts';
import { checkField, kebabCase, type Field, type Fields } from '../../util/fields.ts';
import { readHash, setHash, subscribeToHash, useHash } from './hash.ts';
import { useLinkProblems, type Problems } from './link-problems.ts';

/** Settings that live in the hash. The prefix keeps those of different benches apart. */
export interface HashFields<Values> {
  fields: Fields<Values>;
  defaults: Values;
  prefix?: string;
}

export interface HashValues<Values> {
  values: Values;
  problems: Problems;
}

export function valuesInHash<Values>(
  hash: URLSearchParams,
  { fields, defaults, prefix = '' }: HashFields<Values>,
): HashValues<Values> {
  const values = { ...defaults };
  const problems: Problems = {};
  for (const [key, field] of Object.entries(fields as Record<string, Field>)) {
    const name = prefix + kebabCase(key);
    try {
      if (hash.has(name)) Object.assign(values as object, { [key]: checkField(name, field, hash.get(name)) });
    } catch (error) {
      problems[name] = messageOf(error);
    }
  }
  return { values, problems };
}

/** Calls back whenever the link changes one of the values. */
export function subscribeToValues<Values>(declaration: HashFields<Values>, onChange: () => void): void {
  const read = (): string => JSON.stringify(valuesInHash(readHash(), declaration).values);
  let seen = read();
  subscribeToHash(() => {
    const before = seen;
    seen = read();
    if (seen !== before) onChange();
  });
}

export function setHashValues<Values>({ defaults, prefix = '' }: HashFields<Values>, patch: Partial<Values>): void {
  const entries = Object.entries(patch).map(([key, value]) => [
    prefix + kebabCase(key),
    value === defaults[key as keyof Values] ? null : String(value ?? ''),
  ]);
  setHash(Object.fromEntries(entries));
}

/** `declaration` must be a constant. The values keep their identity until one of them changes. Bad ones get a notice. */
export function useHashValues<Values>(declaration: HashFields<Values>): {
  values: Values;
  set(patch: Partial<Values>): void;
} {
  const { values, problems } = valuesInHash(useHash(), declaration);
  useLinkProblems(problems);
  const text = JSON.stringify(values);
  return useMemo(
    () => ({ values: JSON.parse(text) as Values, set: (patch) => setHashValues(declaration, patch) }),
    [text, declaration],
  );
}
