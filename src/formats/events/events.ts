import { TextTable } from '../../log/texts.ts';
import { OptionalColumn } from '../../util/arrays.ts';
import type { Vendor } from '../mapping/vendors.ts';
import { Acted } from './acted.ts';
import type { Actions } from './actions.ts';
import { Shown } from './shown.ts';

/** All that the tables of one log say: what was shown, and what was clicked. */
export class Events {
  readonly shown = new Shown();
  readonly acted = new Acted();
  /** Outcomes with rows of their own, or on the row of a click. */
  readonly outcomes = new Acted();
  /** Numbers the ids of searches and of users. */
  readonly keys = new TextTable();
  /** By search: its query, where an event without results names one. */
  readonly queryOf = new OptionalColumn(new Int32Array(0), -1);
  /** The builder's queries whose text is empty, one for each region. */
  readonly emptyQueries = new Set<number>();
  readonly actions = new Map<Vendor | undefined, Actions>();
  /** The pairs below this number have had their title read. */
  titledPairs = 0;
  /** How many click cells hold a click, and how many of these hold several. */
  readonly clickCells = { clicked: 0, several: 0 };
}
