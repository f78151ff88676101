import { useMemo, type ReactNode } from 'react';
import { LESSONS } from '../../../benches/click-models/teach/lessons/index.ts';
import type { Lesson as LessonData } from '../../../benches/click-models/teach/lessons/lesson.ts';
import { Chart } from '../../charts/Chart.tsx';
import { REFERENCE } from '../../charts/series.ts';
import { strokeOf } from '../model-style.tsx';
import { Card } from '../../kit/Card.tsx';
import { Form } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { hashWith, useHash } from '../../kit/hash.ts';
import { useLinkChoice } from '../../kit/link-problems.ts';
import { Lesson } from '../../kit/Lesson.tsx';
import { useTeacher } from './use-teacher.tsx';

const ELSEWHERE = [
  { title: 'Why raw clicks teach the old ranking', link: { bench: 'rankers', 'rank-lesson': 1 } },
  { title: 'How a recommender feeds its own bias', link: { bench: 'recommenders', 'rec-view': 'lesson' } },
];

export default function LessonsView(): ReactNode {
  const hash = useHash();
  const linked = useLinkChoice(
    'lesson',
    LESSONS.map(({ id }) => id),
  );
  const lesson = LESSONS.find(({ id }) => id === linked) ?? LESSONS[0];
  return (
    <div className="lessons">
      <nav className="card controls" aria-label="Lessons">
        <ol>
          {LESSONS.map(({ id, title }) => (
            <li key={id}>
              <a
                href={hashWith({ lesson: id, 'lesson-step': null, 'lesson-value': null }, hash)}
                aria-current={id === lesson.id ? 'page' : undefined}
              >
                {title}
              </a>
            </li>
          ))}
          {ELSEWHERE.map(({ title, link }) => (
            <li key={title}>
              <a href={hashWith(link, hash)}>{title}</a>
            </li>
          ))}
        </ol>
      </nav>
      <Running key={lesson.id} lesson={lesson} />
    </div>
  );
}

function Running({ lesson }: { lesson: LessonData }): ReactNode {
  const declaration = useMemo(
    (): HashFields<{ value: number; step: number; seed: number }> => ({
      prefix: 'lesson-',
      defaults: { value: lesson.slider.start, step: 1, seed: 1 },
      fields: {
        value: { kind: 'slider', ...lesson.slider },
        step: { kind: 'number', label: 'Step', min: 1, max: lesson.steps.length, integer: true },
        seed: {
          kind: 'number',
          label: 'Seed',
          min: 0,
          max: 2 ** 31 - 1,
          integer: true,
          help: 'Another seed draws other users.',
        },
      },
    }),
    [lesson],
  );
  const { values, set } = useHashValues(declaration);
  const [outcome, status] = useTeacher('Simulating and fitting', 'runLesson', lesson.id, values.value, values.seed);
  const chart = outcome?.chart;
  return (
    <Lesson
      title={lesson.title}
      steps={lesson.steps}
      point={lesson.point}
      step={values.step - 1}
      onStep={(step) => set({ step: step + 1 })}
    >
      <div className="lesson-figures">
        <Card title="The experiment">
          <Form fields={declaration.fields} values={values} onChange={set} only={['value', 'seed']} />
          <p className="verdict" data-testid="outcome" aria-live="polite">
            {outcome?.says}
          </p>
          {status}
        </Card>
        {chart && (
          <Chart
            title={chart.title}
            kind={chart.kind}
            series={chart.series.map(({ name, style, points }) => ({
              name,
              points,
              ...(style === 'truth' ? REFERENCE : strokeOf({ id: style, label: name })),
            }))}
            x={{ title: chart.x }}
            y={{ title: chart.y, min: chart.y === 'Perplexity' ? 1 : 0, max: chart.kind === 'scatter' ? 1 : undefined }}
            references={chart.kind === 'scatter' ? ['diagonal'] : []}
          />
        )}
      </div>
    </Lesson>
  );
}
