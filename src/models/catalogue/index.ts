import type { Declaration } from '../model.ts';
import { baseline } from './baseline.ts';
import { ccm } from './ccm.ts';
import { cm } from './cm.ts';
import { dbn } from './dbn.ts';
import { dcm } from './dcm.ts';
import { dctr } from './dctr.ts';
import { ebUbm } from './eb-ubm.ts';
import { gctr } from './gctr.ts';
import { intentAware } from './intent-aware.ts';
import { sdbnP, sdbnPQ } from './paged.ts';
import { pbm } from './pbm.ts';
import { rctr } from './rctr.ts';
import { sdbn } from './sdbn.ts';
import { twoTower } from './two-tower.ts';
import { ubm } from './ubm.ts';

/** Fitted unless the user chooses others. */
export const CLASSICS: Declaration[] = [gctr, rctr, dctr, cm, pbm, ubm, dcm, ccm, dbn, sdbn];

/** Every named model. This list drives the menus, the command line and the tests. */
export const CATALOGUE: Declaration[] = [
  ...CLASSICS,
  baseline,
  ebUbm,
  ...[dbn, ubm, ebUbm, dcm].map(intentAware),
  sdbnP,
  sdbnPQ,
  twoTower,
];
