import type { BenchId, Work } from '../../store/database.ts';
import { deleteWork, listWork } from '../../store/recent.ts';
import { messageOf } from '../../util/errors.ts';
import { hashWith, parseHash, readHash, type HashPatch } from './hash.ts';
import { Store } from './store.ts';

/** A bench's parameters in the link start with its prefix. */
export const PREFIXES: Record<BenchId, string> = { rankers: 'rank-', recommenders: 'rec-', clicks: '' };

const OF_THE_PAGE = ['bench', 'theme', 'present', 'controls'];

function benchOf(parameter: string): string | undefined {
  if (OF_THE_PAGE.includes(parameter)) return undefined;
  return Object.entries(PREFIXES).find(([, prefix]) => parameter.startsWith(prefix))![0];
}

/** How a link names the data of a bench, or none. */
export function namingOf(bench: BenchId, work?: { name: string; id: string }): HashPatch {
  return { [`${PREFIXES[bench]}file`]: work?.name, [`${PREFIXES[bench]}file-id`]: work?.id };
}

/** The link that opens a work with the settings that it had. The other benches stay as they are. */
export function linkTo(work: Work, current = readHash()): string {
  const { bench } = work;
  const stored = [...parseHash(work.hash)].filter(([name]) => benchOf(name) === bench || name === 'theme');
  const others = [...current].filter(([name]) => benchOf(name) !== bench);
  const base = new URLSearchParams([...stored, ...others]);
  return hashWith({ bench: bench === 'clicks' ? null : bench, ...namingOf(bench, work) }, base);
}

/** What the browser's store holds, the latest first. */
export const recentWork = new Store<{ works: Work[]; warning?: string }>({ works: [] });

export function reasonOf(error: unknown): string {
  return (error as Error)?.name === 'QuotaExceededError' ? 'its store is full' : messageOf(error).replace(/\.$/, '');
}

export function warnOfReading(error: unknown): void {
  recentWork.set({
    warning: `This browser's store cannot be read (${reasonOf(error)}), so work is not kept over a reload.`,
  });
}

export async function refreshWork(): Promise<Work[]> {
  await listWork().then((works) => recentWork.set({ works }), warnOfReading);
  return recentWork.state.works;
}

export async function forgetWork(works: Work[]): Promise<void> {
  await deleteWork(works).catch((error: unknown) =>
    recentWork.set({ warning: `The work could not be deleted (${reasonOf(error)}).` }),
  );
  await refreshWork();
}
