import type { Searches } from './click-log.ts';
import { robotsIn, type Robots } from './robots.ts';
import { fixedResults, withoutResults, type Slots } from './slots.ts';

export interface ScreeningOptions {
  keepRobots: boolean;
  scrolling: 'auto' | 'yes' | 'no';
  /** `auto`, `none`, or ranks with commas between. */
  fixedSlots: string;
}

/** What was found in a log before it was merged. */
export interface Screening {
  options: ScreeningOptions;
  robots: Robots;
  slots: Slots;
  /** People's searches without the fixed results. None if the merged sessions tell as much, which spares the memory. */
  searches?: Searches;
}

/** Takes the robots out of the sessions that `count` keeps, and finds the fixed slots. */
export function screened(
  log: Searches,
  count: Float64Array,
  options: ScreeningOptions,
): { people: Searches; screening: Screening } {
  const { robots, isLeftOut } = robotsIn(log);
  const drops = isLeftOut && !options.keepRobots;
  const people = { ...log, count: drops ? count.map((own, row) => (isLeftOut[row] ? 0 : own)) : count };
  const { slots, isFixed } = fixedResults(people, options.fixedSlots);
  const { time, user, search, originalRank, columns = [] } = log.context ?? {};
  const saysMore = time || user || search || originalRank || columns.length > 0;
  const searches = isFixed ? withoutResults(people, isFixed) : saysMore ? people : undefined;
  return { people, screening: { options, robots, slots, searches } };
}
