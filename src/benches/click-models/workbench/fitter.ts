import type { BackendChoice } from '../../../engine/choose.ts';
import type { Fit } from '../../../fit/fit.ts';
import type { CurvePoint } from '../../../fit/options.ts';
import { backendNamed, fitOnBackend } from '../../../fit/placed.ts';
import type { Sessions } from '../../../log/click-log.ts';
import { rememberPlaces, type PairPlaces } from '../../../log/places.ts';
import { handedOver } from '../../../util/transfer.ts';
import { resultOf, type ModelResult } from '../result.ts';
import { LARGE_LOG } from '../schedule.ts';
import type { Job } from './plan.ts';

export interface Supply {
  train: Sessions;
  test?: Sessions;
  places?: PairPlaces;
}

/** What a fitter needs of the workbench, which lives in another worker. */
export interface Supplier {
  sessionsFor(dataKey: string): Promise<Supply>;
  keep(key: string, fit: Fit, result?: ModelResult): Promise<void>;
}

export interface FitterOutcome {
  /** None if the sessions have no test part. */
  result?: ModelResult;
  backend: BackendChoice;
  /** Set when the GPU failed, in this job or an earlier one. */
  warning?: string;
  /** Should be 0: tensors that outlived a fit on the GPU. */
  tensorsLeft: number;
}

/** Fits one model after another on the workbench's sessions. Terminating its worker cancels and frees all. */
export class Fitter {
  private data?: Supply & { key: string };

  async fetch(dataKey: string, supplier: Supplier): Promise<void> {
    if (this.data?.key === dataKey) return;
    const { train, places } = (this.data = { key: dataKey, ...(await supplier.sessionsFor(dataKey)) });
    if (places) rememberPlaces(train, places);
  }

  async run(
    { key, dataKey, model, settings }: Job,
    supplier: Supplier,
    onProgress: (point: CurvePoint) => void,
  ): Promise<FitterOutcome> {
    await this.fetch(dataKey, supplier);
    const { train, test } = this.data!;
    // A comparison needs no intervals, so the workbench adds them when they are asked for.
    const context = { onProgress, intervals: !test };
    const { value: fit, name, reason, warning } = await fitOnBackend(model, train, settings, context);
    const tensorsLeft = name === 'cpu' ? 0 : (await (await backendNamed(name)).tensors()).tf.memory().numTensors;
    const result = test && resultOf(fit, { train, test }, settings.seed);
    await supplier.keep(key, train.pair.length > LARGE_LOG ? handedOver(fit) : fit, result);
    return { result, backend: { name, reason }, warning, tensorsLeft };
  }
}
