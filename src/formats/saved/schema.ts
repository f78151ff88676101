import * as v from 'valibot';
import { LIMITS } from '../../log/limits.ts';
import { NETWORKS } from '../../models/model.ts';
import { PLACE_TERMS } from '../../models/ranker-prior.ts';

/** Version 2 added `ownShare`, `ranker`, `queryFactor` and `documentFactors`, all optional. */
export const SAVED_FORMAT = { format: 'click-lab', version: 2, kind: 'model or experiment saved by Click Lab' };

export const finite = v.pipe(v.number(), v.finite());
export const probability = v.pipe(v.number(), v.minValue(0), v.maxValue(1));
export const whole = (min: number, max = 2 ** 31): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(min), v.maxValue(max));
/** JSON has no NaN, and writes null for it. */
const figure = v.nullable(v.number());

const binding = v.optional(v.union([v.string(), probability]));
export const model = v.object({
  id: v.string(),
  label: v.string(),
  tables: v.array(
    v.object({
      name: v.string(),
      by: v.picklist([
        'global',
        'rank',
        'last-click',
        'first-vertical',
        'pair',
        'grade',
        'hashed',
        'quotient',
        'part',
        ...NETWORKS,
      ]),
      layout: v.optional(v.picklist(['own', 'next'])),
      fixed: v.optional(v.pipe(v.array(probability), v.nonEmpty())),
    }),
  ),
  components: v.pipe(
    v.array(
      v.object({
        family: v.picklist(['position', 'chain']),
        roles: v.object({
          attraction: binding,
          examination: binding,
          exploration: binding,
          satisfaction: binding,
          afterSkip: binding,
          afterUnsatisfied: binding,
          afterSatisfied: binding,
        }),
        part: whole(0),
        intent: v.optional(v.picklist(['web', 'vertical'])),
      }),
    ),
    v.nonEmpty(),
  ),
  parts: v.array(v.string()),
  pages: v.optional(v.object({ size: whole(1), perQuery: v.boolean() })),
  counted: v.boolean(),
});

const layer = v.object({ weights: v.array(finite), bias: v.array(finite) });
const network = v.object({
  kind: v.picklist(NETWORKS),
  inputs: v.object({
    columns: v.array(v.object({ name: v.string(), mean: finite, deviation: finite })),
    ranks: whole(0),
    vertical: v.boolean(),
  }),
  cross: v.array(layer),
  hidden: v.array(layer),
  output: layer,
});

const entries = {
  values: v.array(probability),
  evidence: v.optional(v.array(v.pipe(finite, v.minValue(0)))),
  ownShare: v.optional(v.array(probability)),
};
const factor = v.pipe(finite, v.gtValue(0));
const ranker = v.object({ byPlace: v.pipe(v.array(finite), v.length(PLACE_TERMS)), places: v.tuple([finite, finite]) });

const savedModel = v.object({
  model,
  depth: whole(1, LIMITS.resultsPerList),
  tables: v.array(
    v.object({
      ...entries,
      prior: v.object({ mean: probability, strength: finite }),
      ranker: v.optional(ranker),
      network: v.optional(network),
    }),
  ),
  training: v.object({
    method: v.picklist(['em', 'classic', 'gradient']),
    backend: v.picklist(['cpu', 'webgpu']),
    iterations: whole(0),
    converged: v.boolean(),
    seconds: finite,
    parameterCount: whole(0),
    curve: v.array(v.object({ iteration: whole(0), logLikelihood: finite })),
  }),
  metrics: v.object({
    logLikelihood: figure,
    perplexity: figure,
    conditionalPerplexity: figure,
    perplexityByRank: v.array(figure),
  }),
});

/** The first line. */
export const HEADER = v.object({
  source: v.string(),
  settings: v.record(v.string(), v.nullable(v.union([v.string(), v.number(), v.boolean()]))),
  queries: whole(0),
  models: v.pipe(v.array(savedModel), v.nonEmpty()),
});

/** Each further line: a query, with its entries in every by-pair table of every model in turn. */
export const QUERY_LINE = v.object({
  query: v.string(),
  region: v.string(),
  documents: v.pipe(v.array(v.string()), v.nonEmpty()),
  tables: v.array(
    v.object({ ...entries, queryFactor: v.optional(factor), documentFactors: v.optional(v.array(factor)) }),
  ),
});

export type Header = v.InferOutput<typeof HEADER>;
export type QueryLine = v.InferOutput<typeof QUERY_LINE>;
