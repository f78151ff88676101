import { sum } from '../util/math.ts';
import { isNetwork, type Model, type Table } from './model.ts';

function weightOf({ by, layout, fixed }: Table): number {
  const weight = fixed ? 0 : by === 'global' ? 2 : by === 'last-click' || isNetwork(by) ? 9 : 3;
  return layout ? 2 * weight : weight;
}

/**
 * How much there is to explain about a model: a number counts least, then a list, then a grid or a network. The count
 * of parameters would not do, since the by-pair tables swamp it. This orders GCTR; RCTR, DCTR and CM; PBM, DCM and
 * SDBN; DBN; CCM; UBM. So a special case comes before the model that contains it.
 */
export function complexityOf({ tables }: Model): number {
  return sum(tables.map(weightOf));
}
