import { readWork, type Work } from '../../../lab/workbench/storage.ts';
import { messageOf } from '../../../util/errors.ts';
import { valuesInHash } from '../../kit/hash-fields.ts';
import { readHash, setHash, subscribeToHash } from '../../kit/hash.ts';
import { fitAll } from './fitting.ts';
import { keepSettings, markKept } from './keeping.ts';
import { lab, nameOf, SETTINGS } from './lab.ts';
import { loadLog, openFiles } from './loading.ts';

async function storedWork(): Promise<Work | undefined> {
  try {
    const work = await readWork();
    lab.set({ storedName: work && nameOf(work.source) });
    return work;
  } catch (error) {
    lab.set({
      warning: `This browser's store cannot be read (${messageOf(error).replace(/\.$/, '')}), so work is not kept over a reload.`,
    });
  }
}

async function reopen(work: Work): Promise<void> {
  markKept(work.id);
  lab.set({ ranking: work.ranking });
  await loadLog(work.source, work.id);
  if (work.savedFile && lab.state.log?.workId === work.id) await openFiles([work.savedFile]);
}

/** Opens the stored work with the settings that it had. */
export async function resumeWork(): Promise<void> {
  const work = await storedWork();
  if (!work || lab.state.loading) return;
  const stored = new URLSearchParams(work.hash.slice(1).replaceAll('+', '%2B'));
  setHash({ ...Object.fromEntries(stored), bench: null, file: null });
  await reopen(work);
}

/** Loads the sample or the stored file that the link names, or asks for that file. */
async function openLinkedLog(): Promise<void> {
  const [sample, file] = [readHash().get('sample'), readHash().get('file')];
  const source = lab.state.log?.source;
  if (sample) {
    if (!source || !('sample' in source) || source.sample !== sample) await loadLog({ sample });
  } else if (file && (!source || nameOf(source) !== file)) {
    const before = lab.state.loading;
    const work = await storedWork();
    // A file that the user opened meanwhile comes first.
    if (lab.state.loading && !before) return;
    if (work && nameOf(work.source) === file) await reopen(work);
    else lab.set({ wanted: file });
  }
}

let isFollowing = false;

/** From the first call on, keeps the bench in step with the link. */
export function followLink(): void {
  if (isFollowing) return;
  isFollowing = true;
  const read = (): { log: string; settings: string } => ({
    log: JSON.stringify([readHash().get('sample'), readHash().get('file')]),
    settings: JSON.stringify(valuesInHash(readHash(), SETTINGS).values),
  });
  let seen = read();
  subscribeToHash(() => {
    const before = seen;
    seen = read();
    if (seen.log !== before.log) void openLinkedLog();
    if (seen.settings !== before.settings) void fitAll();
    keepSettings();
  });
  if (location.hash.length <= 1) return void resumeWork();
  void storedWork();
  void openLinkedLog();
}
