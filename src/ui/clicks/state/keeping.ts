import { clearWork, WORK_VERSION, writeWork, writeWorkHash } from '../../../lab/workbench/storage.ts';
import { messageOf } from '../../../util/errors.ts';
import { sum } from '../../../util/math.ts';
import { formatBytes } from '../../../util/text.ts';
import { lab, nameOf } from './lab.ts';

const MAX_BYTES = 1e9;

let keptId: string | undefined;

export function markKept(workId: string): void {
  keptId = workId;
}

/** Puts the user's files and settings in the browser's store, so that a reload brings them back. */
export async function keepWork(): Promise<void> {
  const { log, saved, ranking } = lab.state;
  if (!log?.workId || 'sample' in log.source) return;
  const { source, workId } = log;
  try {
    const bytes = sum(
      [...source.files, ...source.testFiles, ...source.labelFiles, ...(source.titleFiles ?? [])].map(
        ({ size }) => size,
      ),
    );
    if (bytes > MAX_BYTES) throw new Error(`logs over ${formatBytes(MAX_BYTES)} are not stored`);
    await writeWork({
      version: WORK_VERSION,
      id: workId,
      source,
      savedFile: saved?.file,
      ranking,
      hash: location.hash,
    });
    markKept(workId);
    lab.set({ storedName: nameOf(source) });
  } catch (error) {
    const reason =
      (error as Error)?.name === 'QuotaExceededError' ? 'its store is full' : messageOf(error).replace(/\.$/, '');
    lab.set({
      warning: `This browser could not keep your work (${reason}). Everything else works, but after a reload you must open the log again.`,
    });
  }
}

export function keepSettings(): void {
  // The settings are in the address too, so a failure here loses nothing.
  if (keptId && keptId === lab.state.log?.workId) writeWorkHash(location.hash).catch(() => undefined);
}

export async function forgetWork(): Promise<void> {
  try {
    await clearWork();
    keptId = undefined;
    lab.set({ storedName: undefined });
  } catch (error) {
    lab.set({ error: `The browser's store could not be cleared: ${messageOf(error)}` });
  }
}
