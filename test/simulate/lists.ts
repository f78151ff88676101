import Papa from 'papaparse';
import { simulationOf } from '../../src/benches/click-models/own-lists.ts';
import { writeSimulation } from '../../src/benches/click-models/simulated-file.ts';
import { readLists } from '../../src/formats/lists.ts';
import { LIST_DEFAULTS } from '../../src/simulate/list-options.ts';
import { mean } from '../../src/util/math.ts';
import { sourceOf } from '../logs.ts';

export const THREE = 'query,document,attraction,satisfaction\nq,a,0.6,0.5\nq,b,0.4,0.25\nq,c,0.8,0.75\n';

export async function prepared(text, options = {}, saved = undefined) {
  return simulationOf(await readLists([sourceOf(text, 'lists.csv')]), { ...LIST_DEFAULTS, ...options }, saved);
}

export const textOf = ({ fitted, lists, run }, format) =>
  [...writeSimulation(fitted, lists, run, format, 'simulated').chunks].join('');

export const rowsIn = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;

export const simulated = async (...given) => rowsIn(textOf(await prepared(...given), 'states'));

/** The mean of a column at each rank that is shown. */
export const byRank = (rows, column) =>
  [...new Set(rows.map(({ rank }) => rank))].map((own) =>
    mean(rows.filter(({ rank }) => rank === own).map((row) => Number(row[column]))),
  );
