import { strToU8, Zip, ZipDeflate } from 'fflate';
import { parametersOf, type Parameters } from '../../../evaluate/parameters.ts';
import type { Training } from '../../../fit/fit.ts';
import { isSavedFile, type Saved, type SavedModel } from '../../../formats/saved/saved.ts';
import { blobSource } from '../../../formats/bytes/source.ts';
import { joined, partsOf, type Export } from '../../../formats/write/export.ts';
import type { Model } from '../../../models/model.ts';

export interface Written {
  file: File;
  warnings: string[];
}

/** Files that belong together come as one zip. */
export function fileOf(written: Omit<Export, 'warnings'> & Partial<Export>): Written {
  const { name, chunks, beside, warnings } = written;
  // A blob for each chunk lets the browser take the text off the heap as it comes.
  const parts = beside ? zipped(partsOf(written, name)) : Array.from(joined(chunks), (text) => new Blob([text]));
  return { file: new File(parts, beside ? name.replace(/\w+$/, 'zip') : name), warnings: warnings?.() ?? [] };
}

function zipped(files: ReturnType<typeof partsOf>): Blob[] {
  const parts: Blob[] = [];
  const zip = new Zip((_, bytes) => parts.push(new Blob([bytes as BlobPart])));
  for (const [name, chunks] of files) {
    const member = new ZipDeflate(name, { level: 1 });
    zip.add(member);
    for (const text of joined(chunks)) member.push(strToU8(text));
    member.push(new Uint8Array(), true);
  }
  zip.end();
  return parts;
}

export interface SavedSummary extends Pick<Saved, 'source' | 'settings'> {
  pairs: number;
  models: { model: Model; training: Training; metrics: SavedModel['metrics']; parameters: Parameters }[];
}

export async function openSavedFile(file: File): Promise<Saved> {
  return (await import('../../../formats/saved/read.ts')).readSaved(blobSource(file));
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
