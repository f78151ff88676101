import compiled from './assembly/index.ts?assembly';

/** The functions that `assembly/index.ts` exports. */
export type Kernel =
  | 'chainPass'
  | 'positionPass'
  | 'mergeCells'
  | 'meanSums'
  | 'maximise'
  | 'leapNorms'
  | 'leap'
  | 'learnQueries'
  | 'learnDocuments'
  | 'sumByProfile'
  | 'priorMeans'
  | 'estimatePairs'
  | 'centre'
  | 'sketchStep'
  | 'blend'
  | 'takeLeap'
  | 'findScales'
  | 'findBuckets'
  | 'tally'
  | 'addToBlocks'
  | 'scanLists'
  | 'digest'
  | 'findTexts';

/** The kernels, on a memory of their own. It never grows: that would detach a buffer, and slow every typed array. */
export interface Machine {
  bytes: Uint8Array<ArrayBuffer>;
  kernels: Record<Kernel, (...args: number[]) => number>;
}

const PAGE = 1 << 16;
/** The kernels' own constants lie below this address. */
export const FREE = PAGE;
export const MOST_BYTES = 2 ** 32;
/** A kernel may read a whole vector at the last element of an array. */
export const SLACK = 16;

let module: WebAssembly.Module | undefined;

/** Bytes that are never written take no memory. */
export function machineWith(bytes: number): Machine {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(Math.min(bytes, MOST_BYTES) / PAGE) });
  const { exports } = new WebAssembly.Instance((module ??= new WebAssembly.Module(compiled)), { env: { memory } });
  return { bytes: new Uint8Array(memory.buffer), kernels: exports as Machine['kernels'] };
}
