import { expose } from 'comlink';
import { eventLines, truthLines } from '../src/benches/recommenders/cloze/world-export.ts';
import type { Interactions } from '../src/benches/recommenders/data/interactions.ts';
import type { FileOptions } from '../src/benches/recommenders/data/options.ts';
import { sampleInteractions } from '../src/benches/recommenders/data/sample.ts';
import { withNewcomers, type Extended } from '../src/benches/recommenders/hybrid/newcomers.ts';
import { openFiles } from '../src/benches/recommenders/open.ts';
import { recommend } from '../src/benches/recommenders/recommend.ts';
import type { Job } from '../src/benches/recommenders/runs.ts';
import { modelJson } from '../src/benches/recommenders/saved-model.ts';
import { worldFor, type TrainedModel } from '../src/benches/recommenders/train.ts';
import { trainer } from '../src/benches/recommenders/trainer.ts';
import { blobSource } from '../src/formats/bytes/source.ts';
import { joined } from '../src/formats/write/export.ts';

const api = {
  ...{ ...trainer, sampleInteractions, openFiles, recommend, modelJson },
  addNewcomers: (model: TrainedModel, files: File[], options: FileOptions): Promise<Extended> =>
    withNewcomers(
      model,
      files.map((file) => blobSource(file)),
      options,
    ),
  worldFile(data: Interactions, job: Job, part: 'events' | 'truth'): Blob {
    const lines = (part === 'events' ? eventLines : truthLines)(worldFor(data, job)!);
    return new Blob(Array.from(joined(lines), (chunk) => new Blob([chunk])));
  },
};

export type RecommendersApi = typeof api;

expose(api);
