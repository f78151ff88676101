import { mean, standardDeviation } from '../../util/math.ts';

export interface Band {
  y: number;
  low?: number;
  high?: number;
}

/** The mean of several seeds' values at each place, with one standard deviation either side. */
export function bandsOf(bySeed: readonly (readonly number[])[]): Band[] {
  return (bySeed[0] ?? []).map((_, place) => {
    const values = bySeed.flatMap((own) => own[place] ?? []);
    const [y, spread] = [mean(values), standardDeviation(values)];
    return spread > 1e-9 ? { y, low: y - spread, high: y + spread } : { y };
  });
}
