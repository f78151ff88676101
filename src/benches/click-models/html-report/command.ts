import type { ReadOptions } from '../../../formats/options.ts';
import { kebabCase } from '../../../util/fields.ts';
import { shellWord } from '../../../util/text.ts';
import { DEFAULT_SETTINGS, type Settings } from '../settings.ts';

/** All that went into a report, by the names that the command line knows. */
export interface Recipe {
  files: string[];
  /** Other flags, each with its values: `test`, `ranking`, `by` and the like. True is a switch. */
  flags: Record<string, string[] | string | number | boolean | null | undefined>;
  options: ReadOptions;
}

function readFlags(options: ReadOptions): Recipe['flags'] {
  const { columns = {}, clickColumns = {}, features, keep, header, regions, delimiter, ...plain } = options;
  const joined = (names?: string[]): string | undefined => names && (names.join() || 'none');
  const entries = Object.entries(plain).map(([key, value]) => [
    kebabCase(key),
    Array.isArray(value) && key !== 'where' ? joined(value) : value,
  ]);
  const named = (roles: object): [string, string][] =>
    Object.entries(roles).flatMap(([role, name]) => (name === undefined ? [] : [[role, name ?? 'none']]));
  return {
    ...Object.fromEntries([...entries, ...named(columns).map(([role, name]) => [`${role}-column`, name])]),
    'click-table': named(clickColumns).map((entry) => entry.join('=')),
    'feature-columns': joined(features),
    'keep-columns': joined(keep),
    header: header === undefined ? undefined : header ? 'yes' : 'no',
    delimiter: delimiter === '\t' ? 'tab' : delimiter,
    'pool-regions': regions === 'pool',
    region: typeof regions === 'object' ? regions?.only : undefined,
  };
}

/** The flags for the values that are not at their defaults. */
export function changedFlags<Values extends object>(values: Values, defaults: Values): Recipe['flags'] {
  const changed = Object.entries(values).filter(([key, value]) => value !== defaults[key as keyof Values]);
  return Object.fromEntries(changed.map(([key, value]) => [kebabCase(key), value]));
}

/** For a POSIX shell. */
export function commandFor({ files, flags, options }: Recipe, settings: Settings): string {
  // The command line has no back end to choose.
  const changed = changedFlags({ ...settings, backend: DEFAULT_SETTINGS.backend }, DEFAULT_SETTINGS);
  const words = Object.entries({ ...flags, ...readFlags(options), ...changed }).flatMap(([flag, given]) =>
    [given ?? false].flat().flatMap((value) => {
      if (typeof value === 'boolean') return value ? `--${flag}` : [];
      return `--${flag}${String(value).startsWith('-') ? '=' : ' '}${shellWord(String(value))}`;
    }),
  );
  const paths = files.map((file) => shellWord(file.startsWith('-') ? `./${file}` : file));
  return ['clicklab report', ...paths, ...words, '> report.html'].join(' ');
}
