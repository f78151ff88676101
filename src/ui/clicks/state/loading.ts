import { proxy } from 'comlink';
import type { ReadOptions } from '../../../formats/options.ts';
import type { FileSource, LogSource } from '../../../lab/workbench/source.ts';
import type { Workbench } from '../../../lab/workbench/workbench.ts';
import { messageOf } from '../../../util/errors.ts';
import { setHash } from '../../kit/hash.ts';
import { isCancelled, WorkerHandle } from '../../kit/workers.ts';
import { createWorkbench } from '../../kit/workbench.ts';
import { cancelFitting, fitAll } from './fitting.ts';
import { keepWork } from './keeping.ts';
import { lab, nameOf, type LabState } from './lab.ts';

let opening: WorkerHandle<Workbench> | undefined;
/** The log that `opening` is reading, if it has got that far. */
let reading: LogSource | undefined;

/** Each log is read in a new worker, which replaces the old one only if it succeeds. */
async function inNewWorker(name: string, task: (worker: WorkerHandle<Workbench>) => Promise<void>): Promise<void> {
  opening?.stop();
  const worker = (opening = new WorkerHandle<Workbench>(createWorkbench(), (crash) => {
    const { log } = lab.state;
    if (log?.worker !== worker) return;
    cancelFitting();
    lab.set({ warning: `${crash.message} The log was read again.` });
    void loadLog(log.source, log.workId);
  }));
  lab.set({ loading: { name }, error: undefined, mapping: undefined });
  try {
    await task(worker);
  } catch (error) {
    if (!isCancelled(error)) lab.set({ error: messageOf(error) });
  }
  if (lab.state.log?.worker !== worker) worker.stop();
  if (opening !== worker) return;
  opening = reading = undefined;
  lab.set({ loading: undefined });
}

export function cancelLoading(): void {
  opening?.stop();
}

async function read(worker: WorkerHandle<Workbench>, source: LogSource, knownId?: string): Promise<void> {
  const name = nameOf(source);
  reading = source;
  let shown = 0;
  const onProgress = (share: number): void => {
    if (opening === worker && share >= shown + 0.01) lab.set({ loading: { name, share: (shown = share) } });
  };
  const summary = await worker.call(async (workbench) => workbench.load(source, proxy(onProgress)));
  if ('needsMapping' in summary)
    return lab.set({ mapping: { source: source as FileSource, table: summary.needsMapping } });

  const isSample = 'sample' in source;
  const workId = isSample ? undefined : (knownId ?? `${Date.now()}-${Math.random()}`);
  const previous = lab.state.log;
  lab.set({
    log: { source, summary, worker, workId },
    entries: [],
    split: undefined,
    verdict: undefined,
    wanted: undefined,
  });
  setHash(isSample ? { sample: source.sample, file: null } : { sample: null, file: name });
  void fitAll();
  previous?.worker.stop();
  if (!knownId) void keepWork();
}

/** `workId` is that of stored work which is being opened again. */
export function loadLog(source: LogSource, workId?: string): Promise<void> {
  return inNewWorker(nameOf(source), (worker) => read(worker, source, workId));
}

export function sourceOf(files: File[], options: ReadOptions = {}): FileSource {
  // x.train.tsv beside x.test.tsv is meant as a split.
  const isTest = ({ name }: File): boolean =>
    /test/i.test(name) && files.some((other) => other.name === name.replace(/test/i, 'train'));
  return { files: files.filter((file) => !isTest(file)), testFiles: files.filter(isTest), labelFiles: [], options };
}

/** Opens what the user dropped or picked: a log, a saved mapping, a saved experiment, or several of these. */
export function openFiles(files: File[]): Promise<void> {
  // Labels or a saved experiment join a log that is still being read.
  const interrupted = reading;
  const unmapped = lab.state.mapping?.source;
  return inNewWorker(files[0].name, async (worker) => {
    const logs: File[] = [];
    let mapping: LabState['nextMapping'];
    for (const file of files) {
      const summary = await worker.call((workbench) => workbench.describeSaved(file));
      const options = await worker.call((workbench) => workbench.mappingIn(file));
      if (summary) lab.set({ saved: { file, summary } });
      else if (options) mapping = { name: file.name, options };
      else logs.push(file);
    }
    if (logs.length) {
      const { options } = mapping ?? lab.state.nextMapping ?? {};
      lab.set({ nextMapping: undefined });
      return read(worker, sourceOf(logs, options)).catch((error: Error) => {
        const source = interrupted ?? lab.state.log?.source;
        if (error.name !== 'OnlyLabels' || !source || 'sample' in source) throw error;
        return read(worker, { ...source, labelFiles: [...source.labelFiles, ...logs] });
      });
    }
    if (mapping) {
      const source = interrupted ?? unmapped ?? lab.state.log?.source;
      return source && 'files' in source
        ? read(worker, { ...source, options: mapping.options })
        : lab.set({ nextMapping: mapping });
    }
    if (interrupted) return read(worker, interrupted);
    void fitAll();
    void keepWork();
  });
}

export function closeSaved(): void {
  lab.set({ saved: undefined });
  void fitAll();
  void keepWork();
}

export function closeLog(): void {
  cancelLoading();
  const { log } = lab.state;
  lab.set({
    log: undefined,
    entries: [],
    split: undefined,
    verdict: undefined,
    settingsError: undefined,
    isRunning: false,
  });
  // With no log, this only stops what runs.
  void fitAll();
  log?.worker.stop();
  setHash({ sample: null, file: null, view: null });
}
