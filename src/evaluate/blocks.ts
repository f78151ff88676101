import { largest, mean, sum } from '../util/math.ts';
import { binomial, randomInteger, seeded, type Random } from '../util/random.ts';

/** By rank: how many results were scored, and the sums of the natural logs of their outcomes' probabilities. */
export interface RankSums {
  results: Float64Array;
  conditional: Float64Array;
  unconditional: Float64Array;
}

/** The units that a bootstrap resamples, each with `depth` sums in turn: groups of test sessions, or test files. */
export interface Blocks extends RankSums {
  count: number;
  depth: number;
}

export interface Metrics {
  logLikelihood: number;
  perplexity: number;
  conditionalPerplexity: number;
  /** NaN at a rank that the test data lacks. */
  perplexityByRank: number[];
  conditionalPerplexityByRank: number[];
}

const MAX_BLOCKS = 1000;
const BLOCK_STREAM = 3;

function emptyBlocks(count: number, depth: number): Blocks {
  const sums = (): Float64Array => new Float64Array(count * depth);
  return { count, depth, results: sums(), conditional: sums(), unconditional: sums() };
}

/**
 * Each session is a block of its own, up to 1,000 of them. More are dealt into 1,000 blocks at random: those are
 * independent draws just as sessions are, so resampling them gives the same interval at a fixed cost.
 */
export class BlockDealer {
  readonly blocks: Blocks;
  /** Three numbers for each deal: the row, the block and the copies. */
  private readonly dealt = new Float64Array(3 * 4 * MAX_BLOCKS);
  private readonly random: Random;
  private next = 0;

  constructor(
    private readonly sessions: number,
    depth: number,
    seed: number,
  ) {
    this.blocks = emptyBlocks(Math.min(sessions, MAX_BLOCKS), depth);
    this.random = seeded(seed, BLOCK_STREAM);
  }

  /** Deals the next rows, which stand for so many sessions each, and calls back with the deals in batches. */
  deal(sessions: Float64Array, onDeals: (dealt: Float64Array) => void): void {
    let length = 0;
    for (let row = 0; row < sessions.length; row++) {
      length = this.dealRow(row, sessions[row], length);
      if (row < sessions.length - 1 && length + 3 * MAX_BLOCKS <= this.dealt.length) continue;
      onDeals(this.dealt.subarray(0, length));
      length = 0;
    }
  }

  private dealRow(row: number, copies: number, at: number): number {
    const { dealt, random } = this;
    const { count } = this.blocks;
    const isSpread = copies > count;
    for (let turn = 0, turns = isSpread ? count : copies; turn < turns; turn++) {
      dealt[at++] = row;
      dealt[at++] = isSpread ? turn : this.sessions > count ? randomInteger(random, count) : this.next++;
      copies -= dealt[at++] = isSpread ? binomial(random, copies, 1 / (count - turn)) : 1;
    }
    return at;
  }
}

/** Adds up the blocks, each as many times as `times` says; once by default. */
export function totalOf(blocks: Blocks, times?: ArrayLike<number>): RankSums {
  const { count, depth } = blocks;
  const total = emptyBlocks(1, depth);
  for (let block = 0; block < count; block++) {
    const weight = times ? times[block] : 1;
    for (let k = 0, cell = block * depth; k < depth && weight; k++, cell++) {
      total.results[k] += weight * blocks.results[cell];
      total.conditional[k] += weight * blocks.conditional[cell];
      total.unconditional[k] += weight * blocks.unconditional[cell];
    }
  }
  return total;
}

/** One block for each of several test sets. */
export function stackBlocks(parts: readonly Blocks[]): Blocks {
  const stacked = emptyBlocks(parts.length, Math.max(...parts.map(({ depth }) => depth)));
  parts.forEach((part, block) => {
    const total = totalOf(part);
    for (const name of ['results', 'conditional', 'unconditional'] as const)
      stacked[name].set(total[name], block * stacked.depth);
  });
  return stacked;
}

/**
 * Every rank weighs the same in the overall perplexity, so one that a few sessions reach could swing it. A rank counts
 * if a twentieth of the sessions reach it, and ten of them or, in a tiny test set, half.
 */
export function fewestForPerplexity(resultsByRank: ArrayLike<number>): number {
  const most = largest(resultsByRank);
  return Math.max(most / 20, Math.min(10, most / 2));
}

export function metricsOf({ results, conditional, unconditional }: RankSums): Metrics {
  const fewest = fewestForPerplexity(results);
  const overall = (perplexities: number[]): number => mean(perplexities.filter((_, k) => results[k] >= fewest));
  const byRank = (logs: Float64Array): number[] => Array.from(logs, (log, k) => Math.exp(-log / results[k]));
  const [perplexityByRank, conditionalPerplexityByRank] = [byRank(unconditional), byRank(conditional)];
  return {
    logLikelihood: sum(conditional) / sum(results),
    perplexity: overall(perplexityByRank),
    conditionalPerplexity: overall(conditionalPerplexityByRank),
    perplexityByRank,
    conditionalPerplexityByRank,
  };
}
