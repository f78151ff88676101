import type { ReactNode } from 'react';
import type { Model } from '../../models/model.ts';
import { mix } from '../../util/random.ts';
import { strokeAt, type Stroke } from '../charts/series.ts';
import { Swatch } from '../charts/Swatch.tsx';

/** A model's place here is its colour everywhere. A variant has its base model's colour, dashed. */
const ORDER =
  'dbn pbm ubm ccm dcm sdbn cm dctr rctr gctr dbn-ia two-tower ubm-ia eb-ubm dcm-ia sdbn-p sdbn-p-q eb-ubm-ia - baseline'.split(
    ' ',
  );

export function strokeOf({ id, label }: Pick<Model, 'id' | 'label'>): Stroke {
  const place = ORDER.indexOf(id);
  if (place >= 0) return strokeAt(label.endsWith('(saved)') ? ORDER.length + (place % 10) : place);
  return strokeAt(ORDER.length + (([...id].reduce((hash, letter) => mix(hash, letter.charCodeAt(0)), 0) >>> 0) % 10));
}

export function ModelName({ model }: { model: Pick<Model, 'id' | 'label'> }): ReactNode {
  return (
    <span className="cell-text">
      <Swatch {...strokeOf(model)} />
      {model.label}
    </span>
  );
}
