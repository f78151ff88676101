import type { ReactNode } from 'react';

interface Props {
  kind?: 'info' | 'warning' | 'error';
  onDismiss?: () => void;
  children: ReactNode;
}

export function Notice({ kind = 'info', onDismiss, children }: Props): ReactNode {
  return (
    <div className={`notice ${kind}`} role={kind === 'error' ? 'alert' : 'note'}>
      <div>{children}</div>
      {onDismiss && (
        <button className="quiet" onClick={onDismiss}>
          Dismiss
        </button>
      )}
    </div>
  );
}
