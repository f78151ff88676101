import type { ReactNode } from 'react';
import type { Keeper } from './keeper.ts';
import { Notice } from './Notice.tsx';
import { recentWork } from './recent-work.ts';
import { useStore } from './store.ts';

interface Props<Contents> {
  keeper: Keeper<Contents>;
  /** The data whose results are on the page. */
  shown?: string;
}

/** Says so whenever the page does not show the data that its link was made on, or cannot keep it. */
export function LinkedData<Contents>({ keeper, shown }: Props<Contents>): ReactNode {
  const { wanted, doubt } = useStore(keeper);
  const { works, warning } = useStore(recentWork);
  return (
    <>
      {wanted && (
        <Notice kind={shown ? 'warning' : 'info'} onDismiss={() => keeper.link()}>
          This link was made on the file <strong>{wanted.name}</strong>
          {works.some(({ id }) => id === wanted.id) ? (
            <>
              , which is not open. <button onClick={() => keeper.follow()}>Open it</button>
            </>
          ) : (
            '. Links carry settings, never data: drop or choose that file to see the same results.'
          )}
          {shown && ` The results below are for ${shown === wanted.name ? 'another file of that name' : shown}.`}
        </Notice>
      )}
      {doubt && (
        <Notice kind="warning" onDismiss={() => keeper.set({ doubt: undefined })}>
          {doubt}
        </Notice>
      )}
      {warning && (
        <Notice kind="warning" onDismiss={() => recentWork.set({ warning: undefined })}>
          {warning}
        </Notice>
      )}
    </>
  );
}
