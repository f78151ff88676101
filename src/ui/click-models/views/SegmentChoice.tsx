import type { ReactNode } from 'react';
import type { LogSummary } from '../../../benches/click-models/workbench/workbench.ts';
import { DAY } from '../../../util/text.ts';
import { Control } from '../../kit/Form.tsx';
import { setHash } from '../../kit/hash.ts';
import { useLinkChoice } from '../../kit/link-problems.ts';

const FEW_DAYS = 21 * DAY;

/** What a parameter of the link divides the log by, or else the first choice; and the menu, if there is a choice. */
export function useSegmentChoice(
  { overview }: LogSummary,
  parameter: string,
  label: string,
  none?: string,
): [string | undefined, ReactNode] {
  const { columns, period } = overview;
  const periods = !period ? [] : period[1] - period[0] > FEW_DAYS ? ['week', 'day'] : ['day', 'week'];
  const names = [
    ...new Set([...columns.filter(({ values }) => values.length > 1).map(({ name }) => name), ...periods]),
  ];
  const choices = [...(none ? [{ value: '', label: none }] : []), ...names.map((value) => ({ value, label: value }))];
  const values = choices.map(({ value }) => value);
  const by = useLinkChoice(parameter, values) ?? values.at(0);
  const menu = names.length > 0 && (
    <Control
      field={{ kind: 'choice', label, choices }}
      value={by!}
      onChange={(value) => setHash({ [parameter]: String(value) || null })}
    />
  );
  return [by || undefined, menu];
}
