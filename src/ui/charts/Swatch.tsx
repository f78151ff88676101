import type { ReactNode } from 'react';
import type { Stroke } from './series.ts';

export function Swatch({ color, dash }: Stroke): ReactNode {
  return (
    <svg className="swatch" width="18" height="10" aria-hidden>
      <line x1="0" x2="18" y1="5" y2="5" stroke={color} strokeWidth="4" strokeDasharray={dash} />
    </svg>
  );
}
