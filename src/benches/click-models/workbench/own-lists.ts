import { blobSource } from '../../../formats/bytes/source.ts';
import { readLists } from '../../../formats/lists.ts';
import type { LogFormat } from '../../../formats/write/log.ts';
import type { ListOptions } from '../../../simulate/list-options.ts';
import { simulationOf, type ListSimulation } from '../own-lists.ts';
import { writeSimulation } from '../simulated-file.ts';
import { fileOf, type Written } from './files.ts';
import { summariseSimulation, type SimulationSummary } from './simulation.ts';

export interface ListsSummary
  extends Omit<SimulationSummary, 'real'>, Pick<ListSimulation, 'assumptions' | 'warnings'> {
  model: { id: string; label: string };
  lists: number;
}

async function prepare(files: File[], options: ListOptions): Promise<ListSimulation> {
  return simulationOf(await readLists(files.map((file) => blobSource(file))), options);
}

export async function summariseLists(files: File[], options: ListOptions): Promise<ListsSummary> {
  const { fitted, lists, run, assumptions, warnings } = await prepare(files, options);
  const { simulated, examples } = summariseSimulation(fitted, lists, run);
  return { model: fitted.model, lists: lists.rows, simulated, examples, assumptions, warnings };
}

export async function writeLists(
  files: File[],
  options: ListOptions,
  format: LogFormat,
  name: string,
): Promise<Written> {
  const { fitted, lists, run } = await prepare(files, options);
  return fileOf(writeSimulation(fitted, lists, run, format, name));
}
