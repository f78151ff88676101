import type { Fit } from '../fit/fit.ts';
import { readSaved } from '../formats/saved/read.ts';
import { fitsFor } from '../formats/saved/saved.ts';
import type { ClickLog } from '../log/click-log.ts';
import { InputError, quoted } from '../util/errors.ts';
import { formatPercent } from '../util/text.ts';
import { fileSource } from './files.ts';
import { warn } from './terminal.ts';

/** The models of a saved file, or the one with this id, made ready for a log. */
export async function loadFits(path: string, log: ClickLog, id?: string): Promise<Fit[]> {
  const saved = await readSaved(await fileSource(path));
  const models = saved.models.filter(({ fitted }) => id === undefined || fitted.model.id === id);
  if (!models.length) {
    throw new InputError(
      `${path} holds ${saved.models.map(({ fitted }) => fitted.model.id).join(', ')}, and no ${quoted(id)}.`,
    );
  }
  const { fits, knownShare } = fitsFor({ ...saved, models }, log);
  if (saved.dictionary.rows && knownShare < 1)
    warn(
      `${formatPercent(1 - knownShare)} of the log's pairs are new to the saved models, and get what the prior expects of them.`,
    );
  return fits;
}

export async function loadOneFit(path: string, log: ClickLog, id?: string): Promise<Fit> {
  const fits = await loadFits(path, log, id);
  if (fits.length > 1)
    throw new InputError(
      `${path} holds ${fits.map(({ fitted }) => fitted.model.id).join(', ')}. Pick one with --model.`,
    );
  return fits[0];
}
