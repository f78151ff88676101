import { lazy, type ReactNode } from 'react';
import { ClickBench } from './click-models/ClickBench.tsx';
import { Boundary } from './kit/Boundary.tsx';
import { useLinkChoice } from './kit/link-problems.ts';
import { Tabs } from './kit/Tabs.tsx';
import { LinkNotice } from './LinkNotice.tsx';
import { Offline } from './Offline.tsx';
import { Presentation } from './Presentation.tsx';
import { ThemeSwitch } from './ThemeSwitch.tsx';

const BENCHES = [
  { id: 'clicks', label: 'Click models', Bench: ClickBench },
  { id: 'rankers', label: 'Rankers', Bench: lazy(() => import('./rankers/RankersBench.tsx')) },
  { id: 'recommenders', label: 'Recommenders', Bench: lazy(() => import('./recommenders/RecommendersBench.tsx')) },
  { id: 'learn', label: 'Learn', Bench: lazy(() => import('./click-models/teach/LearnBench.tsx')) },
];

export function App(): ReactNode {
  const linked = useLinkChoice(
    'bench',
    BENCHES.map(({ id }) => id),
  );
  const { id, Bench } = BENCHES.find((bench) => bench.id === linked) ?? BENCHES[0];
  return (
    <>
      <header className="masthead">
        <div>
          <span className="brand">
            <img src="icon.svg" alt="" width={26} height={26} />
            Click Lab
          </span>
          <Tabs label="Benches" parameter="bench" tabs={BENCHES} current={id} />
          <div className="row">
            <Presentation />
            <ThemeSwitch />
          </div>
        </div>
      </header>
      <main>
        <Offline />
        <LinkNotice />
        <Boundary key={id}>
          <Bench />
        </Boundary>
      </main>
    </>
  );
}
