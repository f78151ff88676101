import { parametersOf, type Parameters } from '../../evaluate/parameters.ts';
import type { Training } from '../../fit/fit.ts';
import { isSavedFile, type Saved, type SavedModel } from '../../formats/saved/saved.ts';
import { blobSource } from '../../formats/bytes/source.ts';
import { joined, type Export } from '../../formats/write/export.ts';
import type { Model } from '../../models/model.ts';

export interface Written {
  file: File;
  warnings: string[];
}

export function fileOf({ name, chunks, warnings }: Omit<Export, 'warnings'> & Partial<Export>): Written {
  // A blob for each chunk lets the browser take the text off the heap as it comes.
  const parts = Array.from(joined(chunks), (text) => new Blob([text]));
  return { file: new File(parts, name), warnings: warnings?.() ?? [] };
}

export interface SavedSummary extends Pick<Saved, 'source' | 'settings'> {
  pairs: number;
  models: { model: Model; training: Training; metrics: SavedModel['metrics']; parameters: Parameters }[];
}

export async function openSavedFile(file: File): Promise<Saved> {
  return (await import('../../formats/saved/read.ts')).readSaved(blobSource(file));
}

export async function summariseSaved(file: File): Promise<SavedSummary | null> {
  if (!(await isSavedFile(blobSource(file)))) return null;
  const { source, settings, dictionary, models } = await openSavedFile(file);
  return {
    source,
    settings,
    pairs: dictionary.vocabulary.pairs,
    models: models.map(({ fitted, training, metrics }) => ({
      model: fitted.model,
      training,
      metrics,
      parameters: parametersOf(fitted),
    })),
  };
}
