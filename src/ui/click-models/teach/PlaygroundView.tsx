import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { CATALOGUE } from '../../../models/catalogue/index.ts';
import { declarationOf } from '../../../models/parse.ts';
import {
  PAGE_SIZE,
  playgroundOf,
  QUERY,
  RESULTS,
  type Playground,
  type Setup,
} from '../../../benches/click-models/teach/playground.ts';
import { range, sum } from '../../../util/math.ts';
import { formatNumber, formatPercent } from '../../../util/text.ts';
import { Card } from '../../kit/Card.tsx';
import { Control } from '../../kit/Form.tsx';
import { useHash } from '../../kit/hash.ts';
import { Notice } from '../../kit/Notice.tsx';
import { Reorder } from '../../kit/Reorder.tsx';
import { ModelCard } from './ModelCard.tsx';
import { linkSetup, useLinkedSetup } from './playground-link.ts';
import { Crowd, OneUser } from './Users.tsx';

/** Browsers limit how often the address may change, and a slider changes far more often. */
const LINK_DELAY = 250;

function useSetup(): [Setup, (patch: Partial<Setup>) => void] {
  const hash = useHash();
  const [draft, setDraft] = useState<{ hash: URLSearchParams; setup: Setup }>();
  const linked = useLinkedSetup();
  const unsaved = draft?.hash === hash ? draft.setup : undefined;
  useEffect(() => {
    if (!unsaved) return;
    const timer = setTimeout(() => linkSetup(unsaved), LINK_DELAY);
    return () => clearTimeout(timer);
  }, [unsaved]);
  const setup = unsaved ?? linked;
  return [setup, (patch) => setDraft({ hash, setup: { ...setup, ...patch } })];
}

export default function PlaygroundView(): ReactNode {
  const [setup, change] = useSetup();
  const playground = useMemo(() => playgroundOf(setup), [setup]);
  const { knobs, prediction, model } = playground;
  const { order, clicked } = setup;
  const sliders = (result?: number): ReactNode[] =>
    knobs
      .filter((knob) => knob.result === result)
      .map(({ key, label, value }) => (
        <Control
          key={key}
          field={{ kind: 'slider', label, min: 0.01, max: 0.99, step: 0.01 }}
          value={value}
          onChange={(turned) => change({ values: new Map(setup.values).set(key, Number(turned)) })}
        />
      ));
  const isImpossible = order.some((result, k) => clicked.includes(result) && prediction.conditional[k] === 0);
  const usersKey = JSON.stringify([setup.model, order, [...setup.values]]);
  return (
    <>
      <div className="row controls" role="group" aria-label="Model">
        {CATALOGUE.map(({ id, label, name }) => (
          <button
            key={id}
            className="pill"
            title={name}
            aria-pressed={id === setup.model}
            onClick={() => change({ model: id })}
          >
            {label}
          </button>
        ))}
      </div>
      <div className="playground">
        <Card
          title={`Results for “${QUERY}”`}
          help={`Move the sliders, drag the results, and click a title to say that the user clicked it.${model.pages ? ` A page holds ${PAGE_SIZE} results, and the chances on page 2 are those of users who turned to it.` : ''}`}
          actions={
            <button
              className="quiet controls"
              onClick={() => change({ order: range(RESULTS.length), clicked: [], values: new Map() })}
            >
              Reset
            </button>
          }
        >
          <Reorder
            label="Results"
            order={order}
            nameOf={(result) => RESULTS[result].title}
            onChange={(moved) => change({ order: moved })}
            render={(result, k) => (
              <Result
                result={result}
                place={k}
                playground={playground}
                isClicked={clicked.includes(result)}
                onToggle={() =>
                  change({
                    clicked: clicked.includes(result)
                      ? clicked.filter((other) => other !== result)
                      : [...clicked, result],
                  })
                }
              >
                {sliders(result)}
              </Result>
            )}
          />
          {isImpossible && (
            <Notice kind="warning">
              {model.label} says that these clicks cannot happen: its user has left after the first.
            </Notice>
          )}
          <p>
            Expected clicks per session:{' '}
            <strong data-testid="expected-clicks">{formatNumber(sum(prediction.unconditional), 3)}</strong>
          </p>
          <div className="knobs">{sliders()}</div>
        </Card>
        <ModelCard declaration={declarationOf(setup.model)} />
      </div>
      <div className="grid">
        <OneUser key={`one ${usersKey}`} playground={playground} />
        <Crowd playground={playground} />
      </div>
    </>
  );
}

const CHANCES = {
  unconditional: 'Click',
  conditional: 'Click, given the clicks above',
  posterior: 'Examined, given all clicks',
};

function Result(props: {
  result: number;
  place: number;
  playground: Playground;
  isClicked: boolean;
  onToggle(): void;
  children: ReactNode;
}): ReactNode {
  const { title, site, isVertical } = RESULTS[props.result];
  return (
    <div className="result">
      <div>
        <button className="result-title" aria-pressed={props.isClicked} onClick={props.onToggle}>
          {title}
        </button>
        <p className="small site">
          {site} {isVertical && <span className="badge">vertical</span>}{' '}
          {props.isClicked && <span className="state clicked">clicked</span>}
        </p>
        <div className="knobs">{props.children}</div>
      </div>
      <div className="chances small">
        {Object.entries(CHANCES).map(([name, label]) => {
          const chance = props.playground.prediction[name as keyof typeof CHANCES][props.place];
          return (
            <div key={name} className={`chance ${name}`} style={{ backgroundSize: `${100 * chance}% 100%` }}>
              <span>{label}</span> <strong>{formatPercent(chance, 0)}</strong>
            </div>
          );
        })}
      </div>
    </div>
  );
}
