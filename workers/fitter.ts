import { expose, wrap } from 'comlink';
import type { CurvePoint } from '../src/fit/options.ts';
import { Fitter, type Supplier } from '../src/benches/click-models/workbench/fitter.ts';
import type { Job } from '../src/benches/click-models/workbench/plan.ts';
import { measureSpeed } from '../src/benches/click-models/workbench/speed.ts';

const fitter = new Fitter();

// The port leads straight to the workbench, so that no large array passes through the page.
const api = {
  measureSpeed,
  fetch: (dataKey: string, port: MessagePort) =>
    fitter.fetch(dataKey, wrap<Supplier>(port)).finally(() => port.close()),
  run: (job: Job, port: MessagePort, onProgress: (point: CurvePoint) => void) =>
    fitter.run(job, wrap<Supplier>(port), onProgress).finally(() => port.close()),
};

export type FitterApi = typeof api;

expose(api);
