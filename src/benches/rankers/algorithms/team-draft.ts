import { randomInteger, type Random } from '../../../util/random.ts';

export const NO_TEAM = -1;

/**
 * Merges the first `length` documents of several rankings into `merged`, and writes whose pick each is into `teams`.
 * The prefix on which all agree is no team's. Then the teams take turns, in a new random order each round.
 */
export function teamDraft(
  rankings: readonly Int32Array[],
  length: number,
  merged: Int32Array,
  teams: Int32Array,
  random: Random,
): void {
  let placed = 0;
  for (; placed < length && rankings.every((ranking) => ranking[placed] === rankings[0][placed]); placed++) {
    merged[placed] = rankings[0][placed];
    teams[placed] = NO_TEAM;
  }
  const next = rankings.map(() => placed);
  const order = rankings.map((_, team) => team);
  for (let turn = 0; placed < length; placed++, turn = (turn + 1) % order.length) {
    const pick = turn + randomInteger(random, order.length - turn);
    const team = order[pick];
    order[pick] = order[turn];
    order[turn] = team;
    while (isAmong(merged, placed, rankings[team][next[team]])) next[team]++;
    merged[placed] = rankings[team][next[team]++];
    teams[placed] = team;
  }
}

function isAmong(documents: Int32Array, length: number, doc: number): boolean {
  for (let k = 0; k < length; k++) if (documents[k] === doc) return true;
  return false;
}
