import { useEffect, type ReactNode } from 'react';
import { sampleInteractions } from '../../benches/recommenders/data/sample.ts';
import { LESSON_DEFAULTS, LESSON_ROUNDS, lessonJobs } from '../../benches/recommenders/lesson.ts';
import type { Round } from '../../benches/recommenders/loop.ts';
import { COMMON_FIELDS, whole } from '../../benches/recommenders/settings.ts';
import { Form } from '../kit/Form.tsx';
import { useHashValues, type HashFields } from '../kit/hash-fields.ts';
import { Lesson, type LessonStep } from '../kit/Lesson.tsx';
import { LoopResults } from './LoopResults.tsx';
import { looping, Work } from './work.ts';

const VALUES: HashFields<typeof LESSON_DEFAULTS & { step: number }> = {
  prefix: 'rec-lesson-',
  fields: { factors: COMMON_FIELDS.factors, seed: COMMON_FIELDS.seed, step: whole('Step', 1, 4) },
  defaults: { ...LESSON_DEFAULTS, step: 1 },
};

const STEPS: LessonStep[] = [
  {
    title: 'Today’s list is tomorrow’s data',
    text: 'Simulated viewers have eight tastes in film. Each round, a small BPR model lists ten films for each viewer, who watches one of them at random. Then the model is trained again on all that was watched.',
    task: 'Follow BPR in the first two charts. Nobody’s taste has changed, so why do its lists drift towards the hits?',
  },
  {
    title: 'The rich get richer',
    text: 'A popular film is listed more, so it is watched more, so it looks more popular still. Meanwhile the measured accuracy climbs, because the model is now tested on its own recommendations.',
    task: 'Compare rounds 1 and 2 in the chart of accuracy. The viewers picked at random, so none of that jump is skill.',
  },
  {
    title: 'Divide by the exposure',
    text: 'UBPR counts a viewing for less the more popular the film is, since such a film was more likely to be shown. That takes most of the force out of the loop.',
    task: 'Compare UBPR’s popularity and coverage with BPR’s. Change the seed to see whether the gap is luck.',
  },
  {
    title: 'Popularity fills the gaps',
    text: 'With four factors the model cannot tell eight tastes apart, and falls back on what everyone watches. A model that can tell them apart drifts far less here, and yet its accuracy is flattered just the same.',
    task: 'Set the factors to 16.',
  },
];

const work = new Work<Round[]>();

export function LessonView(): ReactNode {
  const { values, set } = useHashValues(VALUES);
  const { factors, seed, step } = values;
  useEffect(() => {
    const key = `${factors} ${seed}`;
    if (key === work.state.asked && work.state.status !== 'cancelled') return;
    const data = sampleInteractions();
    void work.run(key, data, lessonJobs({ factors, seed }), looping(data, LESSON_ROUNDS));
  }, [factors, seed]);
  return (
    <Lesson
      title="How a recommender feeds its own bias"
      steps={STEPS}
      step={step - 1}
      onStep={(index) => set({ step: index + 1 })}
      point="A recommender chooses the data that it will learn from and be tested on. Watch popularity and novelty beside accuracy, and correct for exposure."
    >
      <LoopResults work={work}>
        <Form fields={VALUES.fields} values={values} onChange={set} only={['factors', 'seed']} />
      </LoopResults>
    </Lesson>
  );
}
