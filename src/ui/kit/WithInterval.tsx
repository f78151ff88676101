import type { ReactNode } from 'react';
import { formatInterval } from '../../util/text.ts';

interface Props {
  value: number;
  /** NaN if there is no interval. */
  low: number;
  high: number;
  isStrong?: boolean;
}

/** A figure with its interval below it. */
export function WithInterval({ isStrong, ...estimate }: Props): ReactNode {
  const { value, low, high } = formatInterval(estimate);
  return (
    <>
      {isStrong ? <strong>{value}</strong> : value}
      {estimate.low < estimate.high && <span className="interval">{`${low}–${high}`}</span>}
    </>
  );
}
