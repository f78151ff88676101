import { useMemo, useSyncExternalStore } from 'react';

/** New values of parameters in the URL's hash; null removes one. */
export type HashPatch = Record<string, string | number | null | undefined>;

export function subscribeToHash(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

// A plus sign joins the models of a mixture, so it is no space here.
export function parseHash(hash: string): URLSearchParams {
  return new URLSearchParams(hash.slice(1).replaceAll('+', '%2B'));
}

export function readHash(): URLSearchParams {
  return parseHash(location.hash);
}

/** The view and the settings live in the hash, so that a link restores them. The data never does. */
export function useHash(): URLSearchParams {
  const hash = useSyncExternalStore(subscribeToHash, () => location.hash);
  return useMemo(() => parseHash(hash), [hash]);
}

export function hashWith(patch: HashPatch, base = readHash()): string {
  const parameters = new Map(base);
  for (const [name, value] of Object.entries(patch)) {
    if (value === null || value === undefined) parameters.delete(name);
    else parameters.set(name, String(value));
  }
  const readable = (text: string): string => encodeURIComponent(text).replace(/%(2C|3A|2B|3D)/g, decodeURIComponent);
  return `#${[...parameters].map(([name, value]) => `${encodeURIComponent(name)}=${readable(value)}`).join('&')}`;
}

/** Makes no new entry in the history. */
export function replaceHash(hash: string): void {
  history.replaceState(null, '', hash);
  dispatchEvent(new HashChangeEvent('hashchange'));
}

export function setHash(patch: HashPatch): void {
  replaceHash(hashWith(patch));
}
