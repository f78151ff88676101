import { useState, type ReactNode } from 'react';

export interface LessonStep {
  title: string;
  text: ReactNode;
  /** The one thing to try. */
  task?: ReactNode;
}

interface Props {
  title: string;
  steps: LessonStep[];
  /** What to remember; shown with the last step. */
  point: ReactNode;
  /** From 0. With these two the caller keeps the step, in the link for one. */
  step?: number;
  onStep?(step: number): void;
  /** The live figures that the steps talk about. */
  children?: ReactNode;
}

/** A short guided lesson. */
export function Lesson({ title, steps, point, step: given, onStep, children }: Props): ReactNode {
  const [own, setOwn] = useState(0);
  const step = Math.max(0, Math.min(given ?? own, steps.length - 1));
  const go = onStep ?? setOwn;
  const isLast = step === steps.length - 1;
  return (
    <div className="stack">
      <section className="card lesson" aria-label={title}>
        <div className="row spread">
          <h2>{title}</h2>
          <div className="row">
            <span className="muted small">
              Step {step + 1} of {steps.length}
            </span>
            <button disabled={step === 0} onClick={() => go(step - 1)}>
              Back
            </button>
            <button className="primary" disabled={isLast} onClick={() => go(step + 1)}>
              Next step
            </button>
          </div>
        </div>
        <div className="stack" aria-live="polite">
          <h3>{steps[step].title}</h3>
          <div>{steps[step].text}</div>
          {steps[step].task && (
            <div className="lesson-task">
              <strong>Try it.</strong> {steps[step].task}
            </div>
          )}
          {isLast && (
            <div className="lesson-point">
              <strong>The point.</strong> {point}
            </div>
          )}
        </div>
      </section>
      {children}
    </div>
  );
}
