import { chooseBackend, type BackendChoice } from '../../engine/choose.ts';
import { cpuBackend } from '../../engine/cpu/backend.ts';
import type { BackendName } from '../../engine/engine.ts';
import { fitModel, type Fit } from '../../fit/fit.ts';
import type { CurvePoint } from '../../fit/options.ts';
import type { Sessions } from '../../log/click-log.ts';
import { InputError, messageOf } from '../../util/errors.ts';
import { resultOf, type ModelResult } from '../result.ts';
import type { Job } from './plan.ts';

/** What a fitter needs of the workbench, which lives in another worker. */
export interface Supplier {
  sessionsFor(dataKey: string): Promise<{ train: Sessions; test?: Sessions }>;
  keep(key: string, fit: Fit, result?: ModelResult): Promise<void>;
}

export interface FitterOutcome {
  /** None if the sessions have no test part. */
  result?: ModelResult;
  backend: { name: BackendName; reason: string };
  /** Set when the GPU failed during this job. */
  warning?: string;
  /** Should be 0: tensors that outlived a fit on the GPU. */
  tensorsLeft: number;
}

/** Fits one model after another on its own copy of the sessions. Terminating its worker cancels and frees all. */
export class Fitter {
  private choice?: BackendChoice;
  private data?: { key: string; train: Sessions; test?: Sessions };

  async run(
    { key, dataKey, model, settings }: Job,
    supplier: Supplier,
    onProgress: (point: CurvePoint) => void,
  ): Promise<FitterOutcome> {
    this.choice ??= await chooseBackend(settings.backend);
    if (this.data?.key !== dataKey) this.data = { key: dataKey, ...(await supplier.sessionsFor(dataKey)) };
    const { train, test } = this.data;
    const attempt = (): Promise<Fit> => fitModel(model, train, settings, { backend: this.choice!.backend, onProgress });
    let warning: string | undefined;
    const fit = await attempt().catch((error: unknown) => {
      if (this.choice!.backend === cpuBackend || error instanceof InputError) throw error;
      this.choice = { backend: cpuBackend, reason: messageOf(error) };
      warning = `${messageOf(error)} Fitting went on with the CPU.`;
      return attempt();
    });
    const { backend, reason } = this.choice;
    const tensorsLeft = backend === cpuBackend ? 0 : (await backend.tensors()).tf.memory().numTensors;
    const result = test && resultOf(fit, { train, test }, settings.seed);
    await supplier.keep(key, fit, result);
    return { result, backend: { name: backend.name, reason }, warning, tensorsLeft };
  }
}
