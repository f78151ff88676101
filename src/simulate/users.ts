import { slotOf, type Binding, type BoundComponent } from '../engine/layout.ts';
import { bindModel, type BoundModel } from '../engine/predictor.ts';
import type { Sessions } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { priorOf } from '../models/model.ts';
import { isPager } from '../models/pages.ts';
import type { Random } from '../util/random.ts';

/** What one simulated user did with each result, as 0 or 1. Only `clicked` would be in a log. */
export interface Visit {
  /** The place in `model.components` of the kind of user that was drawn. */
  component: number;
  /** Of the list. */
  length: number;
  examined: Uint8Array;
  /** Drawn for every result: whether it would have been clicked, if examined. */
  attracted: Uint8Array;
  clicked: Uint8Array;
  /** Only in chain models with a satisfaction coin. */
  satisfied: Uint8Array;
}

/** Returns a function that sends a user down a row's list. It reuses its arrays, which may be longer than the row. */
export function simulator(fitted: FittedModel, shown: Sessions): (row: number, random: Random) => Visit {
  const bound = bindModel(fitted, shown);
  const { components, weights, sessions } = bound;
  const states = (): Uint8Array => new Uint8Array(shown.vocabulary.depth);
  const visit: Visit = {
    component: 0,
    length: 0,
    examined: states(),
    attracted: states(),
    clicked: states(),
    satisfied: states(),
  };
  return (row, random) => {
    let c = 0;
    for (let draw = random(); c < components.length - 1; c++) {
      if ((draw -= priorOf(components[c], weights, sessions.intent[row])) < 0) break;
    }
    visit.component = c;
    visit.length = shown.start[row + 1] - shown.start[row];
    (components[c].family === 'chain' ? readDown : glance)(bound, components[c], row, random, visit);
    return visit;
  };
}

function glance(
  { sessions, p }: BoundModel,
  { roles }: BoundComponent,
  row: number,
  random: Random,
  visit: Visit,
): void {
  const { start, rank, vertical } = sessions;
  for (let i = start[row], k = 0, lastClick = 0, isExploring = 0; i < start[row + 1]; i++, k++) {
    const exploration = isExploring && !vertical[i] ? p[slotOf(roles.exploration, i)] : 1;
    visit.examined[k] = Number(
      random() < exploration * p[slotOf(roles.examination, i) + roles.examination.clickStride * lastClick],
    );
    visit.attracted[k] = Number(random() < p[slotOf(roles.attraction, i)]);
    visit.clicked[k] = visit.examined[k] & visit.attracted[k];
    visit.satisfied[k] = 0;
    if (visit.clicked[k]) lastClick = rank[i] + 1;
    isExploring |= visit.clicked[k] & vertical[i];
  }
}

function readDown(
  { sessions, p }: BoundModel,
  { roles }: BoundComponent,
  row: number,
  random: Random,
  visit: Visit,
): void {
  for (let i = sessions.start[row], k = 0, isReading = true; i < sessions.start[row + 1]; i++) {
    // The log shows a further page only because its link was clicked.
    const isLink = isPager(sessions, i);
    const isAttracted: boolean = random() < p[slotOf(roles.attraction, i)];
    const isClicked: boolean = isLink || (isReading && isAttracted);
    const isSatisfied: boolean = isClicked && random() < p[slotOf(roles.satisfaction, i)];
    if (!isLink) {
      visit.examined[k] = Number(isReading);
      visit.attracted[k] = Number(isAttracted);
      visit.clicked[k] = Number(isClicked);
      visit.satisfied[k++] = Number(isSatisfied);
    }
    const goOn: Binding = !isClicked ? roles.afterSkip : isSatisfied ? roles.afterSatisfied : roles.afterUnsatisfied;
    isReading = (isLink || isReading) && random() < p[slotOf(goOn, i)];
  }
}
