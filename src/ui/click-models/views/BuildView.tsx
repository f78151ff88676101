import { useState, type ReactNode } from 'react';
import type { Family } from '../../../models/model.ts';
import { declarationOf, parseModel, splitList } from '../../../models/parse.ts';
import { checkChoice, checkNumber, InputError, messageOf } from '../../../util/errors.ts';
import type { Field } from '../../../util/fields.ts';
import { Card } from '../../kit/Card.tsx';
import { Control } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { setHash } from '../../kit/hash.ts';
import { useLinkValue } from '../../kit/link-problems.ts';
import { Notice } from '../../kit/Notice.tsx';
import { useStore } from '../../kit/store.ts';
import { lab, SETTINGS, type LoadedLog } from '../state/lab.ts';
import { ComparisonTable } from './ComparisonTable.tsx';

const ROLE_NAMES: Record<string, string> = {
  attraction: 'Attraction',
  examination: 'Examination',
  satisfaction: 'Satisfaction',
  afterSkip: 'Reads on after a skip',
  afterUnsatisfied: 'Reads on if unsatisfied',
  afterSatisfied: 'Reads on if satisfied',
};

const FAMILY: Field = {
  kind: 'choice',
  label: 'Family',
  choices: [
    { value: 'position', label: 'Position' },
    { value: 'chain', label: 'Chain' },
  ],
};

const NAME: Field = {
  kind: 'text',
  label: 'Name',
  check(text) {
    if (!text.trim() || /[,:+]/.test(text)) throw new InputError('Give a name without a comma, colon or plus sign.');
  },
};

function bindingsFor(role: string, { summary }: LoadedLog): { value: string; label: string }[] {
  const offered = {
    global: 'One learned value',
    pair: 'By query and document',
    rank: 'By rank',
    'last-click': role === 'examination' && 'By rank and latest click',
    layout: summary.statistics.hasVertical && 'By layout (vertical or not)',
    grade: summary.hasGrades && 'By grade',
    hashed: 'By pair, hashed',
    ...(summary.featureNames.length && {
      linear: 'Linear in the features',
      deep: 'A deep network',
      cross: 'A deep-cross network',
    }),
    attraction: role === 'satisfaction' && 'The same as attraction',
    afterSkip: role === 'afterUnsatisfied' && 'The same as after a skip',
    constant: 'A constant',
  };
  return Object.entries(offered).flatMap(([value, label]) => (label ? [{ value, label }] : []));
}

const DRAFT: HashFields<{ family: Family; name: string }> = {
  prefix: 'build-',
  fields: { family: FAMILY, name: NAME },
  defaults: { family: 'chain', name: 'My model' },
};

/** From `attraction:rank,satisfaction:0.5`. A number is a constant. */
function bindingsIn(text: string, log: LoadedLog): Record<string, string | number> {
  const entries = splitList(text).map((entry) => {
    const [role, binding] = entry.split(':');
    checkChoice('Each role of build-bindings', role, Object.keys(ROLE_NAMES));
    const offered = bindingsFor(role, log).flatMap(({ value }) => (value === 'constant' ? [] : value));
    return [
      role,
      /^[\d.]/.test(binding) ? checkNumber(role, binding, { min: 0, max: 1 }) : checkChoice(role, binding, offered),
    ];
  });
  return Object.fromEntries(entries);
}

export default function BuildView({ log }: { log: LoadedLog }): ReactNode {
  const { values, set } = useHashValues(SETTINGS);
  const { entries } = useStore(lab);
  const {
    values: { family, name },
    set: setDraft,
  } = useHashValues(DRAFT);
  const bindings = useLinkValue('build-bindings', (text) => bindingsIn(text, log)) ?? {};
  const [error, setError] = useState<string>();
  const { tables, story } = declarationOf(family);
  const roles = Object.entries(tables).map(([role, { by }]) => ({ role, usual: by, binding: bindings[role] ?? by }));
  const id = [
    family,
    ...roles.filter(({ usual, binding }) => binding !== usual).map(({ role, binding }) => `${role}=${binding}`),
    `name=${name.trim()}`,
  ].join(':');
  const fit = (): void => {
    try {
      const { label } = parseModel(id);
      set({ models: [...splitList(values.models).filter((other) => !other.endsWith(`:name=${label}`)), id].join(',') });
      setError(undefined);
    } catch (fault) {
      setError(messageOf(fault));
    }
  };
  const bind = (role: string, binding: string | number): void =>
    setHash({
      'build-bindings': Object.entries({ ...bindings, [role]: binding })
        .map((entry) => entry.join(':'))
        .join(),
    });
  return (
    <>
      <Card
        title="Build a model"
        help={`${story} Say what each of its coins depends on. A model of the same name is replaced.`}
      >
        <div className="fields">
          <Control field={FAMILY} value={family} onChange={(chosen) => setDraft({ family: chosen as Family })} />
          <Control field={NAME} value={name} onChange={(text) => setDraft({ name: String(text) })} />
        </div>
        <div className="fields">
          {roles.map(({ role, binding }) => (
            <div key={role}>
              <Control
                field={{ kind: 'choice', label: ROLE_NAMES[role], choices: bindingsFor(role, log) }}
                value={typeof binding === 'number' ? 'constant' : binding}
                onChange={(chosen) => bind(role, chosen === 'constant' ? 0.5 : String(chosen))}
              />
              {typeof binding === 'number' && (
                <Control
                  field={{ kind: 'slider', label: 'Its value', min: 0, max: 1, step: 0.05 }}
                  value={binding}
                  onChange={(value) => bind(role, Number(value))}
                />
              )}
            </div>
          ))}
        </div>
        <div className="row">
          <button className="primary" onClick={fit}>
            Fit it beside the others
          </button>
          <span className="muted small">
            Its id in links and on the command line: <code>{id}</code>
          </span>
        </div>
        {error && <Notice kind="error">{error}</Notice>}
      </Card>
      <Card title="Model comparison">
        <ComparisonTable entries={entries} />
      </Card>
    </>
  );
}
