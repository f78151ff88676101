import type { Vocabulary } from '../../log/click-log.ts';
import type { FittedModel } from '../../models/fitted.ts';
import { isNetwork, ROLES } from '../../models/model.ts';
import { widthOf, type Layer, type Network } from '../../models/network.ts';
import { tableSize } from '../../models/tables.ts';
import { quoted } from '../../util/errors.ts';

/** What the schema cannot see: whether the parts of a model fit together. */
export function faultOf({ model, tables, depth }: FittedModel, vocabulary: Vocabulary): string | undefined {
  for (const { family, roles, part } of model.components) {
    if (part >= model.parts.length) return 'a component belongs to no part';
    for (const role of ROLES[family]) {
      const binding = roles[role] ?? (role === 'exploration' ? 1 : undefined);
      if (typeof binding !== 'number' && !model.tables.some(({ name, by }) => name === binding && by !== 'part'))
        return `${role} reads no table`;
    }
  }
  if (model.parts.length > 1 !== model.tables.some(({ by }) => by === 'part'))
    return 'the mixture weights do not match the parts';
  for (const [index, table] of model.tables.entries()) {
    const { values, evidence, ownShare, ranker, network } = tables[index];
    const hasOwnSize = table.by === 'hashed' || table.by === 'grade';
    const size = hasOwnSize ? Math.max(1, values.length) : tableSize(model, table, { ...vocabulary, depth });
    if ([values, evidence, ownShare].some((entries) => entries && entries.length !== size))
      return `the table ${quoted(table.name)} should have ${size} entries`;
    const { queries, pairs } = vocabulary;
    if (
      ranker &&
      (table.by !== 'pair' || ranker.query.length !== queries || (ranker.document?.length ?? pairs) !== pairs)
    )
      return `the prior of ${quoted(table.name)} lacks a factor for each query or document`;
    if (isNetwork(table.by) ? !network || !layersFit(network) : network)
      return `the network of ${quoted(table.name)} is malformed`;
  }
}

function layersFit({ kind, inputs, cross, hidden, output }: Network): boolean {
  const width = widthOf(inputs);
  const sizes = [width, ...hidden.map(({ bias }) => bias.length)];
  const maps = ({ weights, bias }: Layer, from: number, to: number): boolean =>
    bias.length === to && weights.length === from * to;
  return (
    cross.every((layer) => maps(layer, width, width)) &&
    hidden.every((layer, index) => maps(layer, sizes[index], sizes[index + 1])) &&
    maps(output, sizes.at(-1)! + (kind === 'parallel-cross' ? width : 0), 1)
  );
}
