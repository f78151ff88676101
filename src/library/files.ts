import { joined, partsOf, type Export } from '../formats/write/export.ts';

/** The files for another tool: their contents by their names, the main one first. */
export interface Files {
  files: Record<string, Blob>;
  warnings: string[];
}

export function filesOf(written: Export): Files {
  const files = partsOf(written, written.name).map(([name, chunks]) => [name, new Blob([...joined(chunks)])]);
  return { files: Object.fromEntries(files), warnings: written.warnings() };
}
