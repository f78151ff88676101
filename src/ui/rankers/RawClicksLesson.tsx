import { useMemo, type ReactNode } from 'react';
import { summarise } from '../../benches/rankers/comparison.ts';
import { labelOf } from '../../benches/rankers/contenders.ts';
import { sampleDataset } from '../../benches/rankers/data/sample.ts';
import type { Dataset } from '../../benches/rankers/data/dataset.ts';
import { LESSON_RUNS, lessonSettings } from '../../benches/rankers/lesson.ts';
import { FIELDS, stepsOf } from '../../benches/rankers/settings.ts';
import { Chart } from '../charts/Chart.tsx';
import { Control } from '../kit/Form.tsx';
import { useHashValues, type HashFields } from '../kit/hash-fields.ts';
import { Lesson, type LessonStep } from '../kit/Lesson.tsx';
import { LearningCurves } from './Charts.tsx';
import { strokeOf } from './choices.ts';
import { Verdict } from './Results.tsx';
import { useTrained, useTraining } from './training-store.ts';

const STEPS: LessonStep[] = [
  {
    title: 'If users read everything, clicks are enough',
    text: 'A poor old ranker chose the lists in this simulated world. Its users look at all ten results, so a click depends on relevance alone. Naive learns from the raw clicks, and does as well as a ranker that was told the true grades.',
    task: 'Find Naive in both charts. It should be level with True grades.',
  },
  {
    title: 'Real users look mostly at the top',
    text: 'Now a click needs a look, and the old ranker decides what gets one. Whatever it puts first collects clicks, relevant or not. Naive finds the features that predict clicks, and these include the old ranker’s favourites. Its order drifts towards the old one, and more steps do not lift its curve.',
    task: 'Raise the position bias, and watch Naive grow more like the old ranker.',
  },
  {
    title: 'Weigh each click by how hard it was to get',
    text: 'A click at a rank that is seen a tenth as often stands for ten. IPW is told these chances, the propensities; DLA learns them from the same clicks. The old ranker’s influence cancels.',
    task: 'Set the bias to 3. The correction now rests on a few heavy clicks, and both fall short of the ceiling.',
  },
];

const TRIED: HashFields<{ bias: number | null }> = {
  prefix: 'rank-lesson-',
  fields: { bias: FIELDS.bias },
  defaults: { bias: null },
};

/** The lesson has its own copy, so that the user's data stays loaded. */
let sample: Dataset | undefined;
const lessonData = (): Dataset => (sample ??= sampleDataset());

export function RawClicksLesson({ step, onStep }: { step: number; onStep(step: number): void }): ReactNode {
  const tried = useHashValues(TRIED);
  const { algorithms, bias: usual } = LESSON_RUNS[step];
  const bias = tried.values.bias ?? usual;
  const request = useMemo(
    () => ({ data: lessonData(), algorithms, settings: lessonSettings(bias) }),
    [algorithms, bias],
  );
  const isShown = useTraining(request) !== undefined;
  const { runs, live } = useTrained();
  const likeness = summarise(runs)
    .filter(({ contender }) => contender !== 'logging')
    .map(({ contender, metrics }) => ({ x: labelOf(contender), y: metrics.agreement }))
    .sort((a, b) => b.x.localeCompare(a.x));
  return (
    <Lesson
      title="Why training on raw clicks learns the old ranking"
      {...{ steps: STEPS, step, onStep }}
      point="Clicks measure relevance times exposure, and the old ranker set the exposure. Divide it out, or the new ranker inherits the old one’s mistakes."
    >
      <div className="fields">
        <Control field={FIELDS.bias} value={bias} onChange={(value) => tried.set({ bias: Number(value) })} />
      </div>
      {isShown && (
        <>
          <Verdict />
          <div className="grid">
            <LearningCurves data={request.data} runs={runs} live={live} steps={stepsOf(request.settings)} />
            <Chart
              title="Likeness to the old ranking"
              help="The share of pairs of documents that a ranker orders as the logging ranker does. An unrelated order has 50%, and True grades shows how much agreement is deserved."
              kind="bar"
              series={[{ name: 'Pairs in the old order', color: strokeOf('logging').color, points: likeness }]}
              x={{ title: 'Ranker' }}
              y={{ title: 'Pairs in the old order', percent: true, min: 0, max: 1 }}
              references={[0.5]}
            />
          </div>
        </>
      )}
    </Lesson>
  );
}
