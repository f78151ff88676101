import type { ReactNode } from 'react';
import { outcomeRuleOf } from '../../../formats/mapping/outcome.ts';
import { Control } from '../../kit/Form.tsx';
import type { LoadedLog } from '../state/lab.ts';
import { loadLog } from '../state/loading.ts';

const LONG_DWELL = 30;

/** A dwell time needs a least value. */
function ruleFor(name: string): string {
  if (!/dwell|time.?on/i.test(name)) return name;
  return `${name}>=${/ms$|milli/i.test(name) ? 1000 * LONG_DWELL : LONG_DWELL}`;
}

/** The outcome is read with the log, so a new one reads it again. */
export function OutcomeChoice({ log: { source, summary } }: { log: LoadedLog }): ReactNode {
  if ('sample' in source) return null;
  const { outcome = '' } = source.options;
  const choose = (rule: string): Promise<void> =>
    loadLog({ ...source, options: { ...source.options, outcome: rule || undefined } });
  const rules = (summary.outcomeChoices ?? []).slice(0, 6).map(ruleFor);
  return (
    <div>
      <Control
        field={{
          kind: 'text',
          label: 'Outcome',
          placeholder: 'none: rate by clicks',
          help: 'What follows a good click: a column or an action, such as purchase, or dwell>=30.',
          check: (text) => outcomeRuleOf({ outcome: text }),
        }}
        value={outcome}
        onChange={(rule) => choose(String(rule).trim())}
      />
      <div className="row small">
        {rules
          .filter((rule) => rule !== outcome)
          .map((rule) => (
            <button key={rule} className="quiet underlined" onClick={() => choose(rule)}>
              Rate by {rule}
            </button>
          ))}
      </div>
    </div>
  );
}
