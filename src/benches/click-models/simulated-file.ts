import type { Export } from '../../formats/write/export.ts';
import { writeLog, type LogFormat } from '../../formats/write/log.ts';
import type { ClickLog } from '../../log/click-log.ts';
import type { FittedModel } from '../../models/fitted.ts';
import { simulateLog, type SimulationOptions } from '../../simulate/simulate.ts';
import { simulateStates } from '../../simulate/states.ts';

/** Simulates on some lists. Every format has the same clicks. */
export function writeSimulation(
  fitted: FittedModel,
  lists: ClickLog,
  options: SimulationOptions,
  format: LogFormat,
  name: string,
): Export & { sessions: number } {
  const { log, hidden } =
    format === 'states' ? simulateStates(fitted, lists, options) : { log: simulateLog(fitted, lists, options) };
  const written = format === 'states' ? writeLog(log, 'csv', `${name}-states`, hidden) : writeLog(log, format, name);
  return { ...written, sessions: log.rows };
}
