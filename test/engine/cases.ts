import fc from 'fast-check';
import { cpuPass } from '../../src/engine/cpu/pass.ts';
import { flatten } from '../../src/engine/layout.ts';
import { problemOf } from '../../src/engine/problem.ts';
import { buildLog } from '../../src/log/builder.ts';
import { CATALOGUE } from '../../src/models/catalogue/index.ts';
import { isNetwork } from '../../src/models/model.ts';
import { parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { logit } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';

/** Every registered model, and one of each way to make another. */
export const MODEL_IDS = [
  ...CATALOGUE.map(({ id }) => id),
  'chain',
  'chain:afterSkip=rank:afterSatisfied=layout',
  'dbn:continuation=0.9',
  'dbn-ia:no-layout',
  'ubm-ia:no-intent',
  'dbn:grade',
  'ccm:hashed',
  'pbm+dbn',
  'ubm+dbn-ia+dcm:shared',
];

/** A short list that may have gaps, vertical results and a document twice. */
export const lists = (maxLength = 6) =>
  fc.record({
    results: fc.array(fc.record({ document: fc.nat(6), gap: fc.nat(4), vertical: fc.boolean() }), {
      minLength: 1,
      maxLength,
      size: 'max',
    }),
    intent: fc.constantFrom(0.25, 0.5, 0.875),
    seed: fc.nat(),
  });

export function sessionOf({ results, intent }, clicks = '', count = 1) {
  let rank = -1;
  return {
    query: 'q',
    documents: results.map(({ document }) => `d${document}`),
    ranks: results.map(({ gap }) => (rank += gap === 4 ? 2 : 1)),
    vertical: results.map(({ vertical }) => vertical),
    grades: results.map(({ document }) => document % 3),
    clicks: results.map((_, k) => Number(clicks[k] ?? 0)),
    intent,
    count,
  };
}

/** Parameters from `draw`. A network is linear in the one-hot rank, so its values are known too. */
export function fittedWith(id, log, draw) {
  const fitted = withParameters(parseModel(id), log.vocabulary, draw);
  const values = fitted.tables.map((table, index) => {
    if (!isNetwork(fitted.model.tables[index].by)) return table.values;
    const weights = new Float32Array(log.vocabulary.depth).map(() => logit(draw()));
    const inputs = { columns: [], ranks: weights.length, vertical: false };
    table.network = { kind: 'linear', inputs, cross: [], hidden: [], output: { weights, bias: new Float32Array(1) } };
    return Array.from(log.rank, (rank) => 1 / (1 + Math.exp(-weights[rank])));
  });
  return { fitted, values };
}

export function randomCase(id, list) {
  const log = buildLog([sessionOf(list)]);
  const random = seeded(list.seed);
  const { pairGrade, pairHash } = log.vocabulary;
  const results = Array.from(log.pair, (pair, k) => ({
    pair,
    rank: log.rank[k],
    vertical: log.vertical[k],
    grade: pairGrade[pair],
    hash: pairHash[pair],
  }));
  return { log, results, ...fittedWith(id, log, () => 0.05 + 0.9 * random()) };
}

export function passOver(fitted, log) {
  const { layout, vector } = flatten(fitted, log);
  const counts = new Float64Array(2 * layout.size);
  const pass = cpuPass(problemOf(layout, log));
  return { layout, vector, pass, counts, logLikelihood: pass(vector, counts) };
}

export const check = (property, numRuns = 8) => fc.assert(property, { seed: 20261218, numRuns });
