import type { Prior, Stepper, StepReport } from '../engine/engine.ts';
import { pause } from '../util/pause.ts';

/** Converged: the penalised log-likelihood per result moves by less than this. */
export const TOLERANCE = 1e-6;

const STILL = 1e-13;

export interface Schedule {
  priors: readonly Prior[];
  /** The weighted number of results. */
  results: number;
  maxPasses: number;
  /** 0 to run all the passes. */
  tolerance: number;
  accelerate: boolean;
  /** `current` gives the parameters that the report describes. */
  onPass?(pass: number, report: StepReport, current: () => Promise<Float64Array>): void | Promise<void>;
}

export interface Iterated {
  vector: Float64Array;
  passes: number;
  converged: boolean;
  report: StepReport;
}

/** The change of log-likelihood plus log prior. A learned prior moves, so both sides are judged by the newer one. */
export function objectiveGain(before: StepReport, after: StepReport, priors: readonly Prior[]): number {
  const logPrior = (report: StepReport): number =>
    report.tables.reduce((total, sums, index) => {
      if (!sums) return total;
      const { mean } = after.tables[index]!;
      const success = mean * (sums.logSuccess - sums.entries * Math.log(mean));
      const failure = (1 - mean) * (sums.logFailure - sums.entries * Math.log(1 - mean));
      return total + priors[index].strength * (success + failure);
    }, 0);
  return after.logLikelihood - before.logLikelihood + logPrior(after) - logPrior(before);
}

/** Runs EM, plain or with SQUAREM (Varadhan and Roland 2008): after two steps, a leap that is kept if it does no harm. */
export async function iterate(stepper: Stepper, start: Float64Array, schedule: Schedule): Promise<Iterated> {
  const { priors, results, maxPasses, tolerance, accelerate, onPass } = schedule;
  let passes = 0;
  let maxStep = 4;
  let converged = false;
  let report: StepReport | undefined;
  /** The successive iterates since the last leap. */
  let trail = [stepper.upload(start)];
  let landmark: StepReport | undefined;

  try {
    while (passes < maxPasses && !(converged && tolerance > 0)) {
      const isLeap = trail.length === 3 && passes < maxPasses - 1;
      if (isLeap) {
        trail.push(stepper.extrapolate(trail[0], trail[1], trail[2], maxStep));
        stepper.release(...trail.splice(0, 2));
      }
      const from = trail.at(-1);
      trail.push(stepper.step(from, priors));
      const latest = await stepper.report();
      passes++;
      await pause();
      if (!Number.isFinite(latest.logLikelihood)) throw new Error('The log-likelihood is not finite.');

      const isHarmful = isLeap && objectiveGain(report!, latest, priors) < -TOLERANCE * results;
      if (isLeap) maxStep = isHarmful ? Math.max(2, maxStep / 4) : 2 * maxStep;
      if (isHarmful) {
        stepper.release(...trail.splice(1));
        continue;
      }
      // Models without hidden coins are solved by their first step.
      const isStill = !isLeap && report && Math.abs(objectiveGain(report, latest, priors)) < STILL * results;
      report = latest;
      await onPass?.(passes, report, () => stepper.download(from));
      // With leaps, progress is judged over a whole cycle, as the steps after a leap are deceptively small.
      if (!accelerate || trail.length === 2) {
        if (landmark)
          converged = Math.abs(objectiveGain(landmark, report, priors)) < (tolerance || TOLERANCE) * results;
        landmark = report;
      }
      if (isStill) converged = true;
      if (isLeap || !accelerate) {
        stepper.release(...trail.slice(0, -1));
        trail = trail.slice(-1);
      }
    }
    return { vector: await stepper.download(trail.at(-1)), passes, converged, report: report! };
  } finally {
    stepper.release(...trail);
  }
}
