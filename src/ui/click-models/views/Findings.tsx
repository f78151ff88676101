import { useState, type ReactNode } from 'react';
import { biasSummary } from '../../../evaluate/bias/words.ts';
import { clickFacts, FINDINGS } from '../../../benches/click-models/findings.ts';
import { hashWith, useHash } from '../../kit/hash.ts';
import { useStore } from '../../kit/store.ts';
import { lab, type LoadedLog } from '../state/lab.ts';
import { askFixes, useAnswer } from '../use-answer.tsx';

/** Above this many results, working out the fixes takes long and much memory, so it waits to be asked. */
const MOST_UNASKED = 20e6;

function Finding(props: { title: string; view: string; link: string; children: ReactNode }): ReactNode {
  return (
    <section className="card finding" aria-label={props.title}>
      <h2>{props.title}</h2>
      {props.children}
      <a className="small controls" href={hashWith({ view: props.view }, useHash())}>
        {props.link}
      </a>
    </section>
  );
}

export function Findings({ log }: { log: LoadedLog }): ReactNode {
  const { verdict, split, isRunning } = useStore(lab);
  const [isAsked, setAsked] = useState(false);
  const { statistics, isTotals } = log.summary;
  const isWanted = isAsked || statistics.results <= MOST_UNASKED;
  // The fits come first: they need the cores, and the worker that holds the log.
  const [fixes, status] = useAnswer(log, 'Trying better orders', isWanted && !isRunning && askFixes);
  const waiting = <p className="muted">{isRunning ? 'Waiting for the models…' : 'This needs a fitted model.'}</p>;
  return (
    <div className="findings">
      <Finding title={FINDINGS.browsing} view="segments" link="By device, or over time">
        <p>
          {verdict?.habits} {clickFacts(split?.people ?? statistics, isTotals)}
        </p>
      </Finding>
      <Finding title={FINDINGS.bias} view="behaviour" link="The whole curve">
        {split ? <p>{biasSummary(split.bias)}</p> : waiting}
      </Finding>
      <Finding title={FINDINGS.fixes} view="fixes" link="All queries to fix">
        {fixes && <p data-testid="fixes">{fixes.summary}</p>}
        {isWanted ? isRunning ? waiting : status : <button onClick={() => setAsked(true)}>Work it out</button>}
      </Finding>
    </div>
  );
}
