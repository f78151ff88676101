import { blobSource, firstBytes, type Source } from '../../formats/bytes/source.ts';
import { wholeText } from '../../formats/bytes/text.ts';
import { StoredFile } from '../../formats/tables/stored.ts';
import { inFile } from './data/files.ts';
import type { Interactions } from './data/interactions.ts';
import type { FileOptions, Use } from './data/options.ts';
import { readInteractions, type LoadedData } from './data/read.ts';
import { parseRuns, RUNS_FORMAT, type Run } from './runs.ts';
import { parseModel } from './saved-model.ts';
import type { TrainedModel } from './train.ts';

async function isSaved(source: Source): Promise<boolean> {
  const head = new TextDecoder().decode(await firstBytes(source, 100));
  return /\.json(\.gz)?$/i.test(source.name) || head.trimStart().startsWith('{');
}

/** Opens a saved model or a table of runs. */
export function openSaved(source: Source): Promise<{ model?: TrainedModel; runs?: Run[] }> {
  return inFile(source.name, async () => {
    const stored = new StoredFile('It').json(await wholeText(source)) as { format?: unknown } | null;
    return stored?.format === RUNS_FORMAT.format ? { runs: parseRuns(stored) } : { model: parseModel(stored) };
  });
}

export interface Opened {
  loaded?: LoadedData;
  model?: TrainedModel;
  runs: Run[];
  /** Which of the files are tables, and which holds the model. */
  tablesAt: number[];
  modelAt?: number;
}

/** Opens whatever was dropped: tables, a saved model and tables of runs. `uses` are by file. */
export async function openFiles(
  files: readonly File[],
  uses: readonly Use[],
  options: FileOptions,
  base?: Interactions,
): Promise<Opened> {
  const opened: Opened = { runs: [], tablesAt: [] };
  const sources = files.map((file) => blobSource(file));
  for (const [at, source] of sources.entries()) {
    if (!(await isSaved(source))) opened.tablesAt.push(at);
    else {
      const { model, runs = [] } = await openSaved(source);
      Object.assign(opened, model && { model, modelAt: at }, { runs: [...opened.runs, ...runs] });
    }
  }
  const tables = opened.tablesAt.map((at) => ({ ...sources[at], use: uses[at] }));
  return tables.length ? { ...opened, loaded: await readInteractions(tables, options, base) } : opened;
}
