import { runOnBackend } from '../../../engine/choose.ts';
import type { BackendName } from '../../../engine/engine.ts';
import { fitModel } from '../../../fit/fit.ts';
import { backendNamed, workloadOf } from '../../../fit/placed.ts';
import { splitLog } from '../../../log/split.ts';
import { parseModel } from '../../../models/parse.ts';
import { makeWorld } from '../../../simulate/world.ts';
import { DEFAULT_SETTINGS } from '../settings.ts';

export interface Speed {
  backend: BackendName;
  /** None if the back end cannot run here; `reason` then says why. */
  secondsPerIteration?: number;
  logLikelihood?: number;
  reason: string;
}

const ITERATIONS = 20;

/** Times DBN's EM iterations on a simulated log, on each back end. The first half, which compiles, is left out. */
export async function measureSpeed(sessions: number): Promise<Speed[]> {
  const { log } = makeWorld({ sessions, queries: sessions / 20 });
  const { train } = splitLog(log, { ...DEFAULT_SETTINGS, testShare: 0 });
  const model = parseModel('dbn');
  const options = { ...DEFAULT_SETTINGS, method: 'classic', iterations: ITERATIONS } as const;
  const measure = async (on: BackendName): Promise<Partial<Speed>> => {
    const times: number[] = [];
    const onProgress = (): void => void times.push(performance.now());
    const context = { backend: await backendNamed(on), intervals: false, onProgress };
    const { training } = await fitModel(model, train, options, context);
    // The GPU reports its passes ten at a time, so both ends are at a read-back.
    const half = ITERATIONS / 2;
    return {
      secondsPerIteration: (times.at(-1)! - times[half - 1]) / half / 1000,
      logLikelihood: training.curve.at(-1)!.logLikelihood,
    };
  };
  const speeds: Speed[] = [];
  for (const wish of ['cpu', 'webgpu'] as const) {
    const { value, reason } = await runOnBackend(wish, workloadOf(model, train, options), async (on) =>
      on === wish ? measure(on) : {},
    );
    speeds.push({ ...value, backend: wish, reason: wish === 'cpu' ? 'One core.' : reason });
  }
  return speeds;
}
