import { mean } from './math.ts';
import { formatSeconds } from './text.ts';

/** Follows jobs that run side by side, and foresees the time left from the pace so far. */
export class Pace {
  private readonly shares: Float64Array;
  private first?: { at: number; share: number };

  constructor(jobs: number) {
    this.shares = new Float64Array(jobs);
  }

  get share(): number {
    return mean(this.shares);
  }

  advance(job: number, share: number, now = performance.now()): void {
    this.shares[job] = Math.max(this.shares[job], share);
    // Starting the workers says nothing about the pace.
    this.first ??= { at: now, share: this.share };
  }

  /** Such as "about 3 min left"; empty until there is a second of work to judge by. */
  timeLeft(now = performance.now()): string {
    const { first, share } = this;
    if (!first || now - first.at < 1000 || share <= first.share) return '';
    const seconds = Math.ceil(((now - first.at) / 1000) * ((1 - share) / (share - first.share)));
    return `about ${seconds < 120 ? `${seconds} s` : formatSeconds(seconds)} left`;
  }
}
