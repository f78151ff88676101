import type { ReactNode } from 'react';
import type { ReadOptions } from '../../formats/options.ts';
import type { Overview } from '../../log/overview.ts';
import { formatCount, formatTime } from '../../util/text.ts';
import { Control } from '../kit/Form.tsx';
import { Choice } from './Choice.tsx';
import { choiceField } from './choices.ts';

interface Props {
  overview?: Overview;
  /** The regions in the files, if there are several. */
  regions?: string[];
  foldable?: number;
  options: ReadOptions;
  onChange(patch: ReadOptions): void;
}

/** Which sessions are read, and which queries are one. */
export function Filters({ overview, regions, foldable, options, onChange }: Props): ReactNode {
  const where = options.where ?? [];
  const isAbout = (name: string, condition: string): boolean =>
    condition.split(/!?=/, 1)[0].trim().toLowerCase() === name.toLowerCase();
  const columns =
    overview?.columns.filter(({ name, values }) => values.length > 1 || where.some((one) => isAbout(name, one))) ?? [];
  const others = where.filter((condition) => !columns.some(({ name }) => isAbout(name, condition)));
  const period = overview?.period?.map((time) => formatTime(time).slice(0, 10));
  const hasPeriod = period || options.since || options.until;
  const mayRepeat = Boolean(overview?.period) || options.keepRepeats !== undefined;
  const folds = Boolean(foldable) || options.foldQueries !== undefined;
  if (!columns.length && !others.length && !hasPeriod && !folds && !mayRepeat && !regions && !options.regions)
    return null;
  const setWhere = (conditions: string[]): void => onChange({ where: conditions.length ? conditions : undefined });
  return (
    <fieldset>
      <legend>Sessions to read</legend>
      <div className="fields">
        {columns.map(({ name, values }) => {
          const own = where.filter((condition) => isAbout(name, condition));
          const choices = new Map<string, string>([
            ...(own.length ? [[own.join('\n'), own.join(', ')] as const] : []),
            ...values.map(
              ({ value, sessions }) =>
                [
                  `${name}=${value}`,
                  `Only ${value || 'those without one'}${sessions ? ` (${formatCount(sessions)})` : ''}`,
                ] as const,
            ),
            ...values
              .slice(0, values.length > 2 ? undefined : 0)
              .map(({ value }) => [`${name}!=${value}`, `All but ${value || 'those without one'}`] as const),
          ]);
          return (
            <Choice
              key={name}
              field={choiceField(name, 'All', [...choices])}
              value={own.join('\n')}
              onChange={(chosen) =>
                setWhere([...where.filter((one) => !own.includes(one)), ...(chosen?.split('\n') ?? [])])
              }
            />
          );
        })}
        {others.map((condition) => (
          <Control
            key={condition}
            field={{ kind: 'switch', label: condition }}
            value
            onChange={() => setWhere(where.filter((one) => one !== condition))}
          />
        ))}
        {hasPeriod &&
          (['since', 'until'] as const).map((end, at) => (
            <Choice
              key={end}
              field={{
                kind: 'text',
                label: at ? 'Until' : 'Since',
                placeholder: period?.[at],
                help: at ? 'This day is included.' : 'A date or a time, in UTC.',
              }}
              value={options[end]}
              onChange={(value) => onChange({ [end]: value })}
            />
          ))}
        {(regions || options.regions) && (
          <Choice
            field={choiceField(
              'Regions',
              'Keep apart',
              [
                ['pool', 'Pool'],
                ...(regions ?? []).map((name): [string, string] => [`=${name}`, `Only ${name || 'those without one'}`]),
              ],
              'Whether a query in two regions is two queries or one.',
            )}
            value={
              typeof options.regions === 'object'
                ? `=${options.regions.only}`
                : options.regions === 'pool'
                  ? 'pool'
                  : ''
            }
            onChange={(value) =>
              onChange({ regions: !value ? 'apart' : value === 'pool' ? value : { only: value.slice(1) } })
            }
          />
        )}
        {mayRepeat && (
          <Control
            field={{
              kind: 'switch',
              label: 'Count each search once',
              help: 'Merges a list that its user had just seen, a later page, and a query that was still being typed.',
            }}
            value={!options.keepRepeats}
            onChange={(value) => onChange({ keepRepeats: !value })}
          />
        )}
        {folds && (
          <Control
            field={{
              kind: 'switch',
              label: 'Merge spellings',
              help: 'Queries that differ in letter case, spacing or Unicode form become one.',
            }}
            value={Boolean(options.foldQueries)}
            onChange={(value) => onChange({ foldQueries: Boolean(value) })}
          />
        )}
      </div>
    </fieldset>
  );
}
