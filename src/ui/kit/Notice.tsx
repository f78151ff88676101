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

/** One notice with a line for each message, or nothing if there is none. */
export function Messages({ of, kind = 'warning' }: { of: readonly string[]; kind?: Props['kind'] }): ReactNode {
  return of.length > 0 && <Notice kind={kind}>{of.join('\n')}</Notice>;
}
