import { useLayoutEffect, useState, type ReactNode } from 'react';
import { setHash } from './kit/hash.ts';
import { useLinkChoice, useLinkSwitch } from './kit/link-problems.ts';

/** Large type for a lecture room or an iframe, in which the controls can be hidden. Both live in the link. */
export function Presentation(): ReactNode {
  const isPresenting = useLinkSwitch('present');
  const hidesControls = useLinkChoice('controls', ['hidden']) === 'hidden';
  const [copy, setCopy] = useState<{ address: string; says: string }>();
  useLayoutEffect(() => {
    document.documentElement.classList.toggle('presenting', isPresenting);
    document.documentElement.classList.toggle('without-controls', hidesControls);
  }, [isPresenting, hidesControls]);
  const copyLink = async (): Promise<void> => {
    const address = location.href;
    try {
      await navigator.clipboard.writeText(address);
      setCopy({ address, says: 'Link copied' });
    } catch {
      setCopy({ address, says: 'Copy it from the address bar' });
    }
  };
  return (
    <>
      <button className="quiet controls" aria-live="polite" onClick={copyLink}>
        {copy?.address === location.href ? copy.says : 'Copy link'}
      </button>
      {(isPresenting || hidesControls) && (
        <button className="quiet" onClick={() => setHash({ controls: hidesControls ? null : 'hidden' })}>
          {hidesControls ? 'Show controls' : 'Hide controls'}
        </button>
      )}
      <button className="quiet controls" onClick={() => setHash({ present: isPresenting ? null : 'true' })}>
        {isPresenting ? 'Stop presenting' : 'Present'}
      </button>
    </>
  );
}
