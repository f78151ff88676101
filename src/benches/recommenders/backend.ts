import { runOnBackend } from '../../engine/choose.ts';
import { TENSOR_BACKENDS } from '../../engine/tensorflow.ts';
import type { ClozeSettings } from './cloze/settings.ts';
import { workloadOf } from './cloze/workload.ts';
import type { Interactions } from './data/interactions.ts';
import type { Job } from './runs.ts';
import { systemOf } from './systems.ts';

/** Gives `perform` the job with its back end settled, and again with `wasm` if WebGPU fails. */
export async function onBackend<T extends object>(
  data: Interactions,
  job: Job,
  perform: (placed: Job) => Promise<T>,
): Promise<T & { warning?: string }> {
  const settings = job.settings as ClozeSettings;
  if (systemOf(job.model).id !== 'cloze' || settings.backend === 'wasm') return perform(job);
  const workload = workloadOf(settings, data.userIds.length, data.itemIds.length);
  const { value, warning } = await runOnBackend(settings.backend, workload, (on) =>
    perform({ ...job, settings: { ...settings, backend: TENSOR_BACKENDS[on] } }),
  );
  return { ...value, ...(warning && { warning }) };
}
