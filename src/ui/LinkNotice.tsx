import type { ReactNode } from 'react';
import { setHash } from './kit/hash.ts';
import { linkProblems, type Problems } from './kit/link-problems.ts';
import { Notice } from './kit/Notice.tsx';
import { useStore } from './kit/store.ts';

/** Dismissing it takes the bad values out of the link. */
export function LinkNotice(): ReactNode {
  const problems = Object.entries<string>(Object.assign({}, ...useStore(linkProblems).all) as Problems);
  if (!problems.length) return null;
  return (
    <Notice kind="warning" onDismiss={() => setHash(Object.fromEntries(problems.map(([name]) => [name, null])))}>
      {problems.map(([, problem]) => `In the link: ${problem} The default is used.`).join('\n')}
    </Notice>
  );
}
