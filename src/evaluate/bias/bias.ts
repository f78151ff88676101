import type { Split } from '../../log/split.ts';
import { conditionalExamination } from './conditional.ts';
import { crossChecksOf, type CrossChecks } from './cross-checks.ts';
import { knotsFor } from './knots.ts';
import { movesOf } from './moves.ts';

/** Relative to the top rank, with a 95% interval. All three are null where the log cannot tell. */
export interface RankExamination {
  /** From 1. */
  rank: number;
  value: number | null;
  low: number | null;
  high: number | null;
}

/** How much less the lower ranks are looked at, from results that the log shows at several ranks. It needs no model. */
export interface PositionBias {
  examination: RankExamination[];
  /** Deep ranks with too few clicks for a value of their own. Their intervals assume a smooth curve. */
  interpolatedRanks: number[];
  crossChecks: CrossChecks;
  impressionsByRank: number[];
  /** The share of the pairs that were shown at more than one rank. */
  movedShare: number;
}

/** Nothing is predicted here, so the test sessions count too. */
export function positionBiasOf({ train, test }: Pick<Split, 'train' | 'test'>): PositionBias {
  const moves = movesOf(test === train ? [train] : [train, test]);
  const top = moves.impressionsByRank.findIndex((shown) => shown > 0);
  const knots = knotsFor(moves);
  const { estimates } = conditionalExamination(moves, knots, top);
  return {
    examination: estimates.map((estimate, k) => ({ rank: k + 1, value: null, low: null, high: null, ...estimate })),
    interpolatedRanks: estimates.flatMap((estimate, k) => (estimate && knots.share[k] ? k + 1 : [])),
    crossChecks: crossChecksOf(moves, top, estimates.map(Boolean)),
    impressionsByRank: [...moves.impressionsByRank],
    movedShare: moves.pairs / moves.shownPairs,
  };
}
