export type { WorkbenchApi } from '../../../workers/workbench.ts';

export function createWorkbench(): Worker {
  return new Worker(new URL('../../../workers/workbench.ts', import.meta.url), { type: 'module' });
}
