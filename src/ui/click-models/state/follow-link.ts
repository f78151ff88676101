import { subscribeToValues } from '../../kit/hash-fields.ts';
import { fitAll } from './fitting.ts';
import { SETTINGS } from './lab.ts';
import { keeper } from './loading.ts';

let following: Promise<void> | undefined;

/** From the first call on, keeps the bench in step with the link. Resolves once the first link has been followed. */
export function followLink(): Promise<void> {
  if (following) return following;
  subscribeToValues(SETTINGS, fitAll);
  return (following = keeper.start(true));
}
