import { chooseBackend } from '../../engine/choose.ts';
import type { BackendName } from '../../engine/engine.ts';
import { fitModel } from '../../fit/fit.ts';
import { splitLog } from '../../log/split.ts';
import { parseModel } from '../../models/parse.ts';
import { makeWorld } from '../../simulate/world.ts';
import { DEFAULT_SETTINGS } from '../settings.ts';

export interface Speed {
  backend: BackendName;
  /** None if the back end cannot run here; `reason` then says why. */
  secondsPerIteration?: number;
  logLikelihood?: number;
  reason: string;
}

const ITERATIONS = 11;

/** Times DBN's EM iterations on a simulated log, on each back end. The first iteration, which compiles, is left out. */
export async function measureSpeed(sessions: number): Promise<Speed[]> {
  const { log } = makeWorld({ sessions, queries: sessions / 20 });
  const { train } = splitLog(log, { ...DEFAULT_SETTINGS, testShare: 0 });
  const speeds: Speed[] = [];
  for (const wish of ['cpu', 'webgpu'] as const) {
    const { backend, reason } = await chooseBackend(wish);
    if (backend.name !== wish) {
      speeds.push({ backend: wish, reason });
      continue;
    }
    const times: number[] = [];
    const context = { backend, intervals: false, onProgress: () => times.push(performance.now()) };
    const { training } = await fitModel(
      parseModel('dbn'),
      train,
      { method: 'classic', iterations: ITERATIONS },
      context,
    );
    const secondsPerIteration = (times.at(-1)! - times[0]) / (ITERATIONS - 1) / 1000;
    speeds.push({
      backend: wish,
      secondsPerIteration,
      logLikelihood: training.curve.at(-1)!.logLikelihood,
      reason: wish === 'cpu' ? 'One core.' : reason,
    });
  }
  return speeds;
}
