import { useEffect, type ReactNode } from 'react';
import { setHash, useHash } from './hash.ts';
import { Notice } from './Notice.tsx';

interface Props {
  /** Of the link. */
  parameter: string;
  /** The user's own data that is open; none for the sample. */
  name?: string;
}

/** Names the user's data in the link, and asks whoever opens the link without that data for it. */
export function LinkedData({ parameter, name }: Props): ReactNode {
  const wanted = useHash().get(parameter);
  useEffect(() => {
    if (name) setHash({ [parameter]: name });
  }, [parameter, name]);
  if (!wanted || wanted === name) return null;
  return (
    <Notice kind="warning" onDismiss={() => setHash({ [parameter]: name })}>
      This link was made on <strong>{wanted}</strong>. Links carry settings, never data: open it to see the same
      results. Those below are for {name ?? 'the sample'}.
    </Notice>
  );
}
