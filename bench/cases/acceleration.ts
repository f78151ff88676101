import { fileSources } from '../../src/cli/files.ts';
import { cpuBackend } from '../../src/engine/cpu/backend.ts';
import { problemOf } from '../../src/engine/problem.ts';
import { iterate, objectiveGain } from '../../src/fit/iterate.ts';
import { FIT_DEFAULTS } from '../../src/fit/options.ts';
import { choosePriors } from '../../src/fit/priors.ts';
import { layoutFor, startingVector } from '../../src/fit/start.ts';
import { readLog } from '../../src/formats/read-log.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { splitLog } from '../../src/log/split.ts';
import { parseModel } from '../../src/models/parse.ts';
import { workload } from '../workload.ts';

// Both run from the same start under the same prior. The goal is the log-likelihood per result at the fixed point.
const paths = process.env.LOG ? [process.env.LOG] : [await workload(1_000_000)];
const { train } = splitLog((await readLog({ files: await fileSources(paths) })).log, DEFAULT_SETTINGS);
const totals = [0, 0];
for (const id of ['pbm', 'ubm', 'dcm', 'ccm', 'dbn', 'sdbn']) {
  const layout = layoutFor(parseModel(id), train, 1);
  const priors = await choosePriors(layout, train, FIT_DEFAULTS);
  const problem = problemOf(layout, train);
  const run = async (accelerate, onPass) =>
    iterate(cpuBackend.stepper(problem), startingVector(layout, false), {
      priors,
      results: problem.results,
      maxPasses: 2000,
      tolerance: 1e-11,
      accelerate,
      onPass,
    });
  const gapsTo = (goal, curve) =>
    curve.map(([pass, report]) => [pass, Math.abs(report.logLikelihood - goal.logLikelihood) / problem.results]);
  const curves = [[], []];
  const { report: goal } = await run(true, (pass, report) => void curves[0].push([pass, report]));
  await run(false, (pass, report) => {
    curves[1].push([pass, report]);
    const isThere =
      Math.abs(report.logLikelihood - goal.logLikelihood) < 5e-6 * problem.results &&
      Math.abs(objectiveGain(report, goal, priors)) < 1e-6 * problem.results;
    if (isThere) throw 'there';
  }).catch((reason) => reason === 'there' || Promise.reject(reason));
  // The first pass from which the curve stays within 1e-5.
  const [fast, plain] = curves.map((curve) => gapsTo(goal, curve).findLast(([, gap]) => gap > 1e-5)[0] + 1);
  totals[0] += fast;
  totals[1] += plain;
  console.log(`${id}: ${fast} passes against ${plain} of plain EM. Ratio: ${(fast / plain).toFixed(2)}`);
}
console.log(`All six: ${totals[0]} against ${totals[1]}. Ratio: ${(totals[0] / totals[1]).toFixed(2)}`);
