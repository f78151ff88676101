import { buildLog } from '../../log/builder.ts';
import { parseModel } from '../../models/parse.ts';
import { withParameters } from '../../models/tables.ts';
import { range } from '../../util/math.ts';
import { seeded } from '../../util/random.ts';
import { cpuPass } from '../cpu/pass.ts';
import type { Backend } from '../engine.ts';
import { flatten } from '../layout.ts';
import { problemOf } from '../problem.ts';
import { openDevice } from './device.ts';
import { gpuPass } from './pass.ts';
import { gpuStepper } from './stepper.ts';

let compared: Promise<void> | undefined;

/** Rejects if there is no device, or if its pass disagrees with the CPU's. */
export async function webgpuBackend(): Promise<Backend> {
  const device = await openDevice();
  const backend: Backend = {
    name: 'webgpu',
    stepper: (problem) => gpuStepper(device, problem),
    tensors: async () => ({ tf: device.tf, open: (problem) => gpuPass(device, problem) }),
  };
  await (compared ??= compareWithCpu(backend));
  return backend;
}

async function compareWithCpu(backend: Backend): Promise<void> {
  const random = seeded(1);
  const documents = ['a', 'b', 'c', 'd', 'e'];
  const log = buildLog(
    range(100).map((session) => ({
      query: `${session % 7}`,
      documents,
      clicks: documents.map(() => Number(random() < 0.25)),
    })),
  );
  for (const id of ['pbm', 'dbn']) {
    const { layout, vector } = flatten(
      withParameters(parseModel(id), log.vocabulary, () => 0.1 + 0.8 * random()),
      log,
    );
    const problem = problemOf(layout, log);
    const counts = new Float64Array(2 * layout.size);
    const expected = [cpuPass(problem)(vector, counts), ...counts.subarray(2 * layout.constants.length)];
    const stepper = backend.stepper(problem);
    try {
      const counted = await stepper.count(vector);
      const found = [counted.logLikelihood, ...counted.counts.subarray(2 * layout.constants.length)];
      if (!expected.every((value, i) => Math.abs(found[i] - value) <= 1e-3 * (1 + Math.abs(value)))) {
        throw new Error("The GPU's results differ from the CPU's.");
      }
    } finally {
      stepper.dispose();
    }
  }
}
