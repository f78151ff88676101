import type { Fit } from '../../fit/fit.ts';
import { documentText, type ClickLog } from '../../log/click-log.ts';
import { matchByText, pairWithDocument } from '../../log/dictionary.ts';
import type { Table } from '../../models/model.ts';
import { transfer } from '../../models/transfer.ts';
import type { Source } from '../bytes/source.ts';
import { textBlocks } from '../bytes/text.ts';
import type { Header } from './schema.ts';

export interface SavedModel extends Fit {
  /** On the test data of the experiment that saved it. */
  metrics: Header['models'][number]['metrics'];
}

/** One fitted model or a whole experiment. */
export interface Saved {
  /** The name of the log that it was fitted on. */
  source: string;
  settings: Header['settings'];
  /** The log whose numbering the tables follow; of an opened file, only the texts are real. */
  dictionary: ClickLog;
  models: SavedModel[];
}

/** Such tables are written query by query, beside the texts. */
export function isKeyedByText({ by }: Table): boolean {
  return by === 'pair' || by === 'quotient';
}

/** Whether a file claims to be a saved experiment. */
export async function isSavedFile(source: Source): Promise<boolean> {
  try {
    for await (const block of textBlocks(source)) return /^\s*\{\s*"format"\s*:\s*"click-lab"/.test(block);
  } catch {
    // What is no text is for the log readers to explain.
  }
  return false;
}

/** The saved models, renumbered for a log, and the share of its pairs that they know. */
export function fitsFor({ dictionary, models }: Saved, log: ClickLog): { fits: Fit[]; knownShare: number } {
  const numbers = {
    ...matchByText(log, dictionary),
    oldPairs: dictionary.vocabulary.pairs,
    sameDocument: (pair: number) => pairWithDocument(dictionary, documentText(log, pair)),
  };
  return {
    fits: models.map(({ fitted, training }) => ({ fitted: transfer(fitted, log, numbers), training })),
    knownShare: numbers.pair.filter((pair) => pair >= 0).length / numbers.pair.length,
  };
}
