import { queryText, type ClickLog } from '../../../log/click-log.ts';
import { documentName, type DocumentName } from '../../../log/names.ts';
import { endOf, select, take } from '../../../log/selection.ts';
import { statisticsOf, type LogStatistics } from '../../../log/statistics.ts';
import type { FittedModel } from '../../../models/fitted.ts';
import { simulateLog, type SimulationOptions } from '../../../simulate/simulate.ts';
import { hasSatisfaction, userName } from '../../../simulate/states.ts';
import { sum } from '../../../util/math.ts';

export interface ShownResult extends DocumentName {
  rank: number;
  isVertical: boolean;
  examined: boolean;
  attracted: boolean;
  clicked: boolean;
  satisfied: boolean;
}

export interface ShownSession {
  query: string;
  /** The kind of user that was drawn, in a mixture or an intent-aware model. */
  user?: string;
  hasSatisfaction: boolean;
  results: ShownResult[];
}

export interface SimulationSummary {
  real: LogStatistics;
  simulated: LogStatistics;
  examples: ShownSession[];
}

const EXAMPLES = 60;

export function summariseSimulation(fitted: FittedModel, log: ClickLog, options: SimulationOptions): SimulationSummary {
  const spacing = Math.ceil((options.sessions ?? sum(log.count)) / EXAMPLES);
  const visits: { row: number; component: number; states: number[][] }[] = [];
  const simulated = simulateLog(fitted, log, {
    ...options,
    onVisit(row, { component, examined, attracted, satisfied }) {
      if (row % spacing === 0) visits.push({ row, component, states: [[...examined], [...attracted], [...satisfied]] });
    },
  });
  const examples = visits.map(({ row, component, states: [examined, attracted, satisfied] }) => {
    const user = fitted.model.components[component];
    const from = simulated.start[row];
    return {
      query: queryText(log, simulated.query[row]),
      user: userName(fitted.model, user) || undefined,
      hasSatisfaction: hasSatisfaction(user),
      results: Array.from(simulated.pair.subarray(from, simulated.start[row + 1]), (pair, k) => ({
        ...documentName(log, pair),
        rank: simulated.rank[from + k] + 1,
        isVertical: simulated.vertical[from + k] === 1,
        examined: examined[k] === 1,
        attracted: attracted[k] === 1,
        clicked: simulated.click[from + k] === 1,
        satisfied: satisfied[k] === 1,
      })),
    };
  });
  const { depth } = simulated.vocabulary;
  const usable = (): Float64Array =>
    log.count.map((count, row) => (endOf(log, row, depth) > log.start[row] ? count : 0));
  const real = depth < log.vocabulary.depth ? take(log, select(usable()), { depth, features: false }) : log;
  return { real: statisticsOf(real), simulated: statisticsOf(simulated), examples };
}
