import { lazy, type ReactNode } from 'react';
import { Boundary } from '../../kit/Boundary.tsx';
import { useLinkChoice } from '../../kit/link-problems.ts';
import { Tabs } from '../../kit/Tabs.tsx';
import './teach.css';

const VIEWS = [
  { id: 'playground', label: 'Playground', View: lazy(() => import('./PlaygroundView.tsx')) },
  { id: 'lessons', label: 'Lessons', View: lazy(() => import('./LessonsView.tsx')) },
  { id: 'watch', label: 'Watch a fit', View: lazy(() => import('./WatchView.tsx')) },
  { id: 'worlds', label: 'Worlds', View: lazy(() => import('./WorldsView.tsx')) },
  { id: 'lists', label: 'Your own lists', View: lazy(() => import('./ListsView.tsx')) },
];

export default function LearnBench(): ReactNode {
  const linked = useLinkChoice(
    'learn',
    VIEWS.map(({ id }) => id),
  );
  const { id, View } = VIEWS.find((view) => view.id === linked) ?? VIEWS[0];
  return (
    <div className="stack">
      <h1>
        Learn click models <span className="badge">Simulated data</span>
      </h1>
      <Tabs label="Ways to learn" parameter="learn" tabs={VIEWS} current={id} />
      <Boundary key={id}>
        <View />
      </Boundary>
    </div>
  );
}
