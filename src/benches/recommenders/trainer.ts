import type { Interactions } from './data/interactions.ts';
import { feedbackLoop, type Round } from './loop.ts';
import type { Job } from './runs.ts';
import { train, type OnProgress, type Result } from './train.ts';

/** Passes on five reports a second at most, so that thousands of short epochs do not flood another thread. */
function thinned(onProgress: OnProgress): OnProgress {
  let toldAt = -Infinity;
  return (share) => {
    if (performance.now() - toldAt < 200) return;
    toldAt = performance.now();
    onProgress(share);
  };
}

/** What a worker of the pool does, in the page and in Node. */
export const trainer = {
  train: (data: Interactions, job: Job, onProgress: OnProgress): Promise<Result> =>
    train(data, job, thinned(onProgress)),
  loop: (
    data: Interactions,
    job: Job,
    rounds: number,
    onRound: (round: Round) => void,
    onProgress: OnProgress,
  ): Promise<Round[]> => feedbackLoop(data, job, rounds, onRound, thinned(onProgress)),
};
