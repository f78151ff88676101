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

/** A step that was taken, and whose report is not yet judged. */
interface Step {
  from: unknown;
  to: unknown;
  isLeap: boolean;
  /** With leaps, progress is judged over a whole cycle, as the steps after a leap are deceptively small. */
  isLandmark: boolean;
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

/**
 * Runs EM, plain or with SQUAREM (Varadhan and Roland 2008): after two steps, a leap that is kept if it does no harm.
 * A stepper may run ahead of its reports. Steps past the end are dropped, so that changes no result.
 */
export async function iterate(stepper: Stepper, start: Float64Array, schedule: Schedule): Promise<Iterated> {
  const { priors, results, maxPasses, tolerance, accelerate, onPass } = schedule;
  let passes = 0;
  let maxStep = 4;
  let converged = false;
  let report: StepReport | undefined;
  let landmark: StepReport | undefined;
  const held = new Set<unknown>();
  const hold = (vector: unknown): unknown => (held.add(vector), vector);
  const keepOnly = (needed: unknown[]): void =>
    stepper.release(...[...held].filter((vector) => !needed.includes(vector) && held.delete(vector)));
  let reached = hold(stepper.upload(start));
  /** The successive iterates since the last leap. */
  let trail = [reached];
  const isDone = (): boolean => passes >= maxPasses || (converged && tolerance > 0);

  /** Stops after a leap, since what follows depends on its report. */
  const runAhead = (): Step[] => {
    const steps: Step[] = [];
    while (steps.length < Math.min(stepper.stepsPerRead, maxPasses - passes) && !steps.at(-1)?.isLeap) {
      const isLeap = trail.length === 3 && passes + steps.length < maxPasses - 1;
      const isLandmark = trail.length === 1;
      if (isLeap) trail = [hold(stepper.extrapolate(trail[0], trail[1], trail[2], maxStep))];
      keepOnly([reached, ...trail, ...steps.map(({ to }) => to)]);
      const from = trail.at(-1);
      const to = hold(stepper.step(from, priors));
      trail = accelerate ? [...trail, to] : [to];
      steps.push({ from, to, isLeap, isLandmark });
    }
    return steps;
  };

  const judge = async ({ from, to, isLeap, isLandmark }: Step, latest: StepReport): Promise<void> => {
    passes++;
    if (!Number.isFinite(latest.logLikelihood)) throw new Error('The log-likelihood is not finite.');
    const isHarmful = isLeap && objectiveGain(report!, latest, priors) < -TOLERANCE * results;
    if (!isHarmful) reached = to;
    if (isLeap) [trail, maxStep] = [[reached], isHarmful ? Math.max(2, maxStep / 4) : 2 * maxStep];
    if (isHarmful) return;
    // Models without hidden coins are solved by their first step.
    const isStill = !isLeap && report && Math.abs(objectiveGain(report, latest, priors)) < STILL * results;
    report = latest;
    await onPass?.(passes, report, () => stepper.download(from));
    if (isLandmark) {
      if (landmark) converged = Math.abs(objectiveGain(landmark, report, priors)) < (tolerance || TOLERANCE) * results;
      landmark = report;
    }
    if (isStill) converged = true;
  };

  try {
    while (!isDone()) {
      const steps = runAhead();
      const reports = await stepper.reports();
      await pause();
      for (let index = 0; index < steps.length && !isDone(); index++) await judge(steps[index], reports[index]);
    }
    keepOnly([reached]);
    return { vector: await stepper.download(reached), passes, converged, report: report! };
  } finally {
    keepOnly([]);
  }
}
