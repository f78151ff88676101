import type { ReactNode } from 'react';

interface Props {
  title: string;
  /** What this shows and how to read it, in plain words. */
  help?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Card({ title, help, actions, children }: Props): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <header>
        <div className="row spread">
          <h2>{title}</h2>
          {actions && <div className="row">{actions}</div>}
        </div>
        {help && <p className="muted small">{help}</p>}
      </header>
      {children}
    </section>
  );
}
