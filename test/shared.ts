import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** A path in the folder of real logs and tools beside the checkout, which may not be shipped. */
export const shared = (path) => fileURLToPath(new URL(`../../shared/${path}`, import.meta.url));

export const hasShared = existsSync(shared('data'));
export const NO_SHARED = 'skipped: ../shared/data is absent';
if (!hasShared) console.warn(`Tests on real data are ${NO_SHARED}`);
