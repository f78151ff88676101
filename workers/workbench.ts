import { expose, wrap } from 'comlink';
import { withThreads, type Thread } from '../src/formats/tables/decoders.ts';
import { Workbench } from '../src/benches/click-models/workbench/workbench.ts';

function startReader(onCrash: (error: Error) => void): Thread {
  const worker = new Worker(new URL('./reader.ts', import.meta.url), { type: 'module' });
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onCrash(new Error(`A worker crashed while reading: ${event.message || 'its code could not be loaded'}.`));
  });
  return { api: wrap(worker), stop: () => worker.terminate() };
}

// Some browsers let no worker start another.
const cores = typeof Worker === 'undefined' ? 1 : navigator.hardwareConcurrency;

expose(new Workbench((task) => withThreads(cores, startReader, task)));
