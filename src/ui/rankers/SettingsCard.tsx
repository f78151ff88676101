import type { ReactNode } from 'react';
import { ALGORITHMS, parseAlgorithms } from '../../benches/rankers/contenders.ts';
import { FIELDS, SIMULATION_ONLY, type Settings } from '../../benches/rankers/settings.ts';
import { Swatch } from '../charts/Swatch.tsx';
import { Chips, Form } from '../kit/Form.tsx';
import { CHOICES, strokeOf, type Choices } from './choices.ts';

type Key = keyof Settings;
const keys = (text: string): Key[] => text.split(' ') as Key[];

const MAIN = keys('user bias noise propensities ranker');
const FOLDED = {
  Training: keys('regime loss steps batch seeds seed keep learningRate clip l2 onGrades'),
  'Users and lists': keys('depth bestClick drift experiment logging loggingShare'),
  'Ranker and features': keys('hidden activation backend layerNorm scaling ignore'),
  'Single algorithms': keys(
    'maxWeight dlaRatio examinationRate emStep biasNorm tau interleaving credit candidates exploration',
  ),
};

/** A log has no oracle and allows no experiment. */
const LOG_FIELDS: typeof FIELDS = {
  ...FIELDS,
  propensities: {
    ...FIELDS.propensities,
    kind: 'choice',
    choices: [
      { value: 'randomized', label: 'The log’s position bias' },
      { value: 'fitted', label: 'A fitted click model' },
    ],
    help: 'Measured on results that changed rank. Where too few did, click rates stand in.',
  },
};

interface Props {
  choices: Choices;
  isLog: boolean;
  onChange(patch: Partial<Choices>): void;
}

export function SettingsCard({ choices, isLog, onChange }: Props): ReactNode {
  const form = (only: Key[]): ReactNode => (
    <Form<Settings>
      fields={isLog ? LOG_FIELDS : FIELDS}
      values={choices}
      onChange={onChange}
      only={only.filter((key) => !isLog || !SIMULATION_ONLY.includes(key))}
    />
  );
  const changed = Object.values(FOLDED)
    .flat()
    .filter((key) => choices[key] !== CHOICES.defaults[key]).length;
  return (
    <section className="card controls" aria-label="Settings">
      <Chips
        label="Algorithms"
        choices={ALGORITHMS.filter(({ online }) => !(online && isLog)).map(({ id, label, help }) => ({
          value: id,
          help,
          label: (
            <span>
              <Swatch {...strokeOf(id)} />
              {label}
            </span>
          ),
        }))}
        chosen={parseAlgorithms(choices.algorithms)}
        onChange={(chosen) => onChange({ algorithms: chosen.join(',') })}
      />
      {form(MAIN)}
      <details>
        <summary>More settings{changed > 0 && ` (${changed} changed)`}</summary>
        <div className="stack rank-folded">
          {Object.entries(FOLDED).map(([title, only]) => (
            <section key={title} className="stack" aria-label={title}>
              <h2>{title}</h2>
              {form(only)}
            </section>
          ))}
          <div>
            <button onClick={() => onChange(CHOICES.defaults)}>Restore the defaults</button>
          </div>
        </div>
      </details>
    </section>
  );
}
