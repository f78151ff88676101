import type { ReactNode } from 'react';
import { DEFAULT_SETTINGS, SETTING_FIELDS, type Settings } from '../../benches/click-models/settings.ts';
import type { LogSummary } from '../../benches/click-models/workbench/workbench.ts';
import { CATALOGUE } from '../../models/catalogue/index.ts';
import type { Model } from '../../models/model.ts';
import { parseModel, splitList } from '../../models/parse.ts';
import { Card } from '../kit/Card.tsx';
import { Chips, Form } from '../kit/Form.tsx';
import { useHashValues } from '../kit/hash-fields.ts';
import { ModelName } from './model-style.tsx';
import { SpeedTest } from './SpeedTest.tsx';
import { SETTINGS } from './state/lab.ts';

const FOLDED: Record<string, (keyof Settings)[]> = {
  Filters: ['minQuerySessions', 'minLength', 'dropClickless', 'dropUnseenQueries'],
  'Robots, scrolling and ads': ['keepRobots', 'scrolling', 'fixedSlots'],
  'Priors, pages and variants': [
    'models',
    'iterations',
    'prior',
    'priorStrength',
    'defaultRelevance',
    'pageSize',
    'compression',
  ],
  Networks: ['documentFeatures', 'biasFeatures', 'hiddenLayers', 'crossLayers', 'dropout', 'learningRate'],
};

const VARIANTS: Record<string, string> = {
  'pbm+dbn': 'A mixture: some users follow PBM and the others DBN, in shares that are learned.',
  'dbn:hashed': 'DBN with pairs hashed into a smaller table, which saves memory and costs accuracy.',
  'dbn:quotient': 'DBN with quotient-remainder tables, which save memory and cost accuracy.',
  'pbm:grade': 'PBM with one attraction per editorial grade.',
  'dbn:grade': 'DBN with one attraction and one satisfaction per editorial grade.',
  'pbm:linear': 'PBM with attraction as a linear function of the feature columns.',
  'dbn:deep': 'DBN with attraction and satisfaction from deep networks.',
  'pbm:cross': 'PBM with attraction from a deep-cross network.',
};

/** Whether the log has what the model feeds on. */
function suits(
  { tables, components, pages }: Model,
  { statistics, featureNames, hasGrades }: LogSummary,
  pageSize: number,
): boolean {
  const reads = (...kinds: string[]): boolean => tables.some(({ by }) => kinds.includes(by));
  if (reads('linear', 'deep', 'cross')) return featureNames.length > 0;
  if (reads('grade')) return hasGrades;
  if (pages) return statistics.clickRateByRank.length > pageSize;
  if (components[0].intent) return statistics.hasIntents || statistics.hasVertical;
  return !reads('first-vertical') || statistics.hasVertical;
}

export function SettingsPanel({ summary }: { summary: LogSummary }): ReactNode {
  const { values, set } = useHashValues(SETTINGS);
  const chosen = splitList(values.models).map((id) => parseModel(id).id);
  const about = new Map([
    ...CATALOGUE.map(({ id, name, story }) => [id, `${name}. ${story}`] as const),
    ...Object.entries(VARIANTS),
  ]);
  const offered = [...new Set([...about.keys(), ...chosen])]
    .map((id) => parseModel(id))
    .filter((model) => chosen.includes(model.id) || suits(model, summary, values.pageSize));
  const form = (only: (keyof Settings)[]): ReactNode => (
    <Form fields={SETTING_FIELDS} values={values} onChange={set} only={only} />
  );
  return (
    <div className="controls">
      <Card
        title="Models and settings"
        help="Changes apply at once, and the page’s address keeps them. More models are offered when the log has vertical results, several pages, features or grades."
        actions={
          <button className="quiet" onClick={() => set(DEFAULT_SETTINGS)}>
            Reset all
          </button>
        }
      >
        <Chips
          label="Models"
          choices={offered.map((model) => ({
            value: model.id,
            label: <ModelName model={model} />,
            help: about.get(model.id),
          }))}
          chosen={chosen}
          onChange={(ids) => set({ models: ids.join(',') })}
        />
        {form(['method', 'backend', 'split', 'testShare', 'depth', 'fixed', 'seed'])}
        {Object.entries(FOLDED).map(([title, only]) => (
          <details key={title}>
            <summary>{title}</summary>
            {form(only)}
          </details>
        ))}
        <details>
          <summary>Speed on this machine</summary>
          <SpeedTest />
        </details>
      </Card>
    </div>
  );
}
