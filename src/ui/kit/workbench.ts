export function createWorkbench(): Worker {
  return new Worker(new URL('../../../workers/workbench.ts', import.meta.url), { type: 'module' });
}
