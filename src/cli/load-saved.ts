import type { Fit } from '../fit/fit.ts';
import { readSaved } from '../formats/saved/read.ts';
import { fitsFor, type Saved } from '../formats/saved/saved.ts';
import type { ClickLog } from '../log/click-log.ts';
import { InputError, quoted } from '../util/errors.ts';
import { formatPercent } from '../util/text.ts';
import { fileSource } from './files.ts';
import { warn } from './terminal.ts';

/** The models of a saved file, or the one with this id, made ready for a log. */
export async function loadFits(path: string, log: ClickLog, id?: string): Promise<Fit[]> {
  return readyFor(await loadSaved(path, id), log);
}

export async function loadOneFit(path: string, log: ClickLog, id?: string): Promise<Fit> {
  return readyFor(await loadOneSaved(path, id), log)[0];
}

/** A saved file with just one of its models. */
export async function loadOneSaved(path: string, id?: string): Promise<Saved> {
  const saved = await loadSaved(path, id);
  if (saved.models.length > 1) throw new InputError(`${path} holds ${idsIn(saved)}. Pick one with --model.`);
  return saved;
}

function idsIn({ models }: Saved): string {
  return models.map(({ fitted }) => fitted.model.id).join(', ');
}

async function loadSaved(path: string, id?: string): Promise<Saved> {
  const saved = await readSaved(await fileSource(path));
  const models = saved.models.filter(({ fitted }) => id === undefined || fitted.model.id === id);
  if (!models.length) throw new InputError(`${path} holds ${idsIn(saved)}, and no ${quoted(id)}.`);
  return { ...saved, models };
}

function readyFor(saved: Saved, log: ClickLog): Fit[] {
  const { fits, knownShare } = fitsFor(saved, log);
  if (saved.dictionary.rows && knownShare < 1)
    warn(
      `${formatPercent(1 - knownShare)} of the log's pairs are new to the saved models, and get what the prior expects of them.`,
    );
  return fits;
}
