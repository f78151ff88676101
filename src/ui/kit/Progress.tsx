import type { ReactNode } from 'react';

interface Props {
  label: string;
  /** From 0 to 1; none if unknown. */
  share?: number;
  onCancel?: () => void;
}

export function Progress({ label, share, onCancel }: Props): ReactNode {
  return (
    <div className="row progress">
      <span role="status">{label}</span>
      <progress value={share} aria-label={label} />
      {onCancel && <button onClick={onCancel}>Cancel</button>}
    </div>
  );
}
