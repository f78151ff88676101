import katex from 'katex';
import type { ReactNode } from 'react';
import type { Declaration } from '../../../models/model.ts';
import { formulasOf } from '../../../benches/click-models/teach/formulas.ts';
import { Card } from '../../kit/Card.tsx';
import { Diagram } from './Diagram.tsx';

export function ModelCard({ declaration }: { declaration: Declaration }): ReactNode {
  const { name, label, story, paper } = declaration;
  return (
    <Card title={`${name} (${label})`} help={paper}>
      <p>{story}</p>
      <Diagram declaration={declaration} />
      {formulasOf(declaration).map(({ says, tex }) => (
        <div key={tex}>
          <p className="muted small">{says}</p>
          {/* MathML needs no inline styles, which the content security policy forbids. */}
          <div
            className="formula"
            ref={(element) => void (element && katex.render(`\\displaystyle ${tex}`, element, { output: 'mathml' }))}
          />
        </div>
      ))}
    </Card>
  );
}
