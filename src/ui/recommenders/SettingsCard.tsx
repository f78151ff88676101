import type { ReactNode } from 'react';
import { SEARCH_DEFAULTS, type Search } from '../../benches/recommenders/search.ts';
import { Swatch } from '../charts/Swatch.tsx';
import { Chips, Form } from '../kit/Form.tsx';
import { strokeOf, type Choices } from './link.ts';

const SEARCH_KEYS: Record<Search['search'], (keyof Search)[]> = {
  none: ['search', 'repeats'],
  grid: ['search', 'repeats', 'space'],
  random: ['search', 'repeats', 'space', 'trials'],
};

/** The settings that have no effect beside the others. */
function idleKeys({ system: { id }, settings, hasTestFile }: Choices): string[] {
  const { world, split, loss, optimiser } = settings;
  const isWorld = world === 'semi-synthetic';
  return [
    isWorld && ['skew'],
    id === 'cloze' && !isWorld && ['bias', 'drift', 'clip', 'worldFactors', 'worldEpochs', 'worldSpace'],
    split === 'leave-one-out' && ['testShare', 'validationShare'],
    hasTestFile && ['testShare'],
    hasTestFile && id === 'ebpr' && !settings.validation && ['split'],
    loss !== 'bpr' && ['scale'],
    loss !== 'hinge' && loss !== 'warp' && ['margin'],
    optimiser === 'adagrad' && ['momentum', 'smoothing'],
    optimiser === 'momentum' && ['smoothing'],
  ].flatMap((keys) => keys || []);
}

interface Props {
  choices: Choices;
  canSearch?: boolean;
  /** More controls, shown below the main ones. */
  fields?: ReactNode;
  /** The button that starts the work. */
  children: ReactNode;
}

export function SettingsCard({ choices, canSearch, fields, children }: Props): ReactNode {
  const { system, settings, search } = choices;
  const hidden = idleKeys(choices);
  const keys = Object.keys(system.fields).filter((key) => !hidden.includes(key));
  const folded = keys.filter((key) => !system.main.includes(key));
  const changed = folded.filter((key) => settings[key] !== system.defaults[key]).length;
  const form = (only: string[]): ReactNode => (
    <Form fields={system.fields} values={settings} onChange={choices.setSettings} only={only} />
  );
  const restore = (): void => {
    choices.setSettings(system.defaults);
    choices.setSearch(SEARCH_DEFAULTS);
  };
  return (
    <section className="card controls" aria-label="Settings">
      <Chips
        label="Models"
        choices={choices.offered.map(({ id, label, about }) => ({
          value: id,
          help: about,
          label: (
            <span>
              <Swatch {...strokeOf(id)} />
              {label}
            </span>
          ),
        }))}
        chosen={choices.models}
        onChange={choices.setModels}
      />
      {form(system.main.filter((key) => keys.includes(key)))}
      {fields && <div className="fields">{fields}</div>}
      <details>
        <summary>More settings{changed > 0 && ` (${changed} changed)`}</summary>
        {form(folded)}
      </details>
      {canSearch && (
        <details className="rec-search">
          <summary>Search and repeats{(search.search !== 'none' || search.repeats > 1) && ' (on)'}</summary>
          <Form
            fields={choices.searchFields}
            values={search}
            onChange={choices.setSearch}
            only={SEARCH_KEYS[search.search]}
          />
        </details>
      )}
      <div className="row">
        {children}
        <button className="quiet" onClick={restore}>
          Restore the defaults
        </button>
      </div>
    </section>
  );
}
