import { simulationOf } from '../benches/click-models/own-lists.ts';
import { writeSimulation } from '../benches/click-models/simulated-file.ts';
import { readLists } from '../formats/lists.ts';
import { LOG_FORMAT_IDS, type LogFormat } from '../formats/write/log.ts';
import type { ClickLog } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { LIST_DEFAULTS, LIST_FIELDS, type ListOptions } from '../simulate/list-options.ts';
import { simulateLog, type SimulationOptions } from '../simulate/simulate.ts';
import { checkChoice, checkKeys } from '../util/errors.ts';
import { readFields } from '../util/fields.ts';
import { filesOf, type Files } from './files.ts';
import { sourceOf, wrapLog, type Content, type Log } from './logs.ts';

export interface SimulatedLog extends Log {
  /** As clickmodels TSV, as CSV with a row per result, or as that CSV with the hidden states. */
  write(to: LogFormat): Files;
}

export function simulatedLog(
  fitted: FittedModel,
  lists: ClickLog,
  options: SimulationOptions,
  warnings: string[] = [],
): SimulatedLog {
  // The seed gives the same clicks again, so their states need not be kept.
  const write = (to: LogFormat): Files =>
    filesOf(writeSimulation(fitted, lists, options, checkChoice('The format', to, LOG_FORMAT_IDS), 'simulated'));
  const log = wrapLog(simulateLog(fitted, lists, options), 'simulated', { warnings });
  // Not enumerable, so that the log still compares and clones as plain data.
  return Object.defineProperty(log, 'write', { value: write }) as SimulatedLog;
}

/** Simulates clicks with no log, on a table of query, document, and a grade or an attraction. */
export async function simulateLists(content: Content, given: Partial<ListOptions> = {}): Promise<SimulatedLog> {
  checkKeys('option of simulateLists', given, Object.keys(LIST_FIELDS));
  const options = readFields(LIST_FIELDS, LIST_DEFAULTS, (key) => given[key as keyof ListOptions]);
  const { fitted, lists, run, warnings } = simulationOf(await readLists([sourceOf(content)]), options);
  return simulatedLog(fitted, lists, run, warnings);
}
