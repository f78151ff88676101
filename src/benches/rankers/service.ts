import { MappingNeeded, type ReadOptions, type TablePreview } from '../../formats/options.ts';
import { blobSource, type Source } from '../../formats/bytes/source.ts';
import type { Dataset } from './data/dataset.ts';
import type { DataFile } from './data/files.ts';
import { readDataset } from './data/read.ts';
import { sampleDataset } from './data/sample.ts';
import { applyRanker, isSavedRanker, readRanker, type Ranker } from './saved-ranker.ts';
import { train, type CurvePoint, type Job, type Run } from './train.ts';

const sourceOf = (file: File): Source => blobSource(file);

/** What the page asks of a worker. */
export class RankersService {
  private data?: Dataset;

  sample(): Dataset {
    return sampleDataset();
  }

  /** A table whose columns the user must name is returned, as an error would lose it on its way to the page. */
  async read(files: DataFile<File>[], options: ReadOptions): Promise<{ data: Dataset } | { table: TablePreview }> {
    const sources = files.map(({ file, part, beside }) => ({
      file: sourceOf(file),
      part,
      beside: beside.map(sourceOf),
    }));
    try {
      return { data: await readDataset(sources, options) };
    } catch (error) {
      if (error instanceof MappingNeeded) return { table: error.table };
      throw error;
    }
  }

  /** For each file, the saved ranker that it holds, or null if it is something else. */
  readRankers(files: File[]): Promise<(Ranker | null)[]> {
    return Promise.all(
      files.map(sourceOf).map(async (source) => ((await isSavedRanker(source)) ? readRanker(source) : null)),
    );
  }

  /** Keeps the data for the jobs that follow. */
  load(data: Dataset): void {
    this.data = data;
  }

  train(job: Job, onPoint: (point: CurvePoint) => void): Promise<Run> {
    return train(this.data!, job, onPoint);
  }

  apply(ranker: Ranker, data: Dataset): ReturnType<typeof applyRanker> {
    return applyRanker(ranker, data);
  }
}
