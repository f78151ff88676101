import { expose, wrap } from 'comlink';
import { withThreads, type Thread } from '../src/formats/tables/decoders.ts';
import { Workbench } from '../src/benches/click-models/workbench/workbench.ts';
import type { Interactions } from '../src/benches/recommenders/data/interactions.ts';
import type { LogOptions } from '../src/benches/recommenders/data/options.ts';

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

/** The log lives in this worker, so here the recommenders bench turns it into users and items. */
class SharedWorkbench extends Workbench {
  async interactions(name: string, options: LogOptions): Promise<Interactions> {
    const { interactionsFromLog } = await import('../src/benches/recommenders/data/from-log.ts');
    return interactionsFromLog(this.log, name, options);
  }
}

export type WorkbenchApi = SharedWorkbench;

expose(new SharedWorkbench((task) => withThreads(cores, startReader, task)));
