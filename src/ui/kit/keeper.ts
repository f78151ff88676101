import type { BenchId } from '../../store/database.ts';
import { dataIdOf, identityOf } from '../../store/identity.ts';
import { contentsOf, FIRST_ID, keyOf, writeSettings, writeWork } from '../../store/recent.ts';
import { hashWith, readHash, replaceHash, subscribeToHash, type HashPatch } from './hash.ts';
import {
  forgetWork,
  linkTo,
  namingOf,
  PREFIXES,
  reasonOf,
  recentWork,
  refreshWork,
  warnOfReading,
} from './recent-work.ts';
import { Store } from './store.ts';

/** The user's own files that a bench has open. */
export interface Opened<Contents> {
  name: string;
  /** Plain data and files: enough to open it all again. */
  contents: Contents;
  /** What `identityOf` takes. */
  identity: [data: File[], ...parts: unknown[]];
}

interface Bench<Contents> {
  id: BenchId;
  /** Opens stored contents, and on success calls `show`. */
  open(contents: Contents): Promise<void>;
  /** Sees to what the link asks for besides, such as a sample. */
  settle(): Promise<void>;
  /** The further parameters that `settle` reads, with their values for what is shown. */
  parameters?(): HashPatch;
}

/** Links of earlier releases have no id. */
export interface Naming {
  name: string;
  id?: string;
}

interface KeeperState {
  shown?: Required<Naming>;
  /** What the link names, though it is not shown: the store lacks it, or its opening failed or was cancelled. */
  wanted?: Naming;
  /** Why the shown data may not be what the link meant. */
  doubt?: string;
}

/** In the link while the files are still being identified. It finds nothing in the store. */
const UNKNOWN = 'new';

/** Keeps a bench's data in step with the link, which names it by content, and with the browser's store. */
export class Keeper<Contents> extends Store<KeeperState> {
  /** Counts the requests for data, so that only the latest is met. */
  private turn = 0;
  private started?: Promise<void>;
  private followed?: string;
  private isNaming = false;
  /** Whether what is shown could be stored. */
  private keeping = Promise.resolve(false);

  constructor(private readonly bench: Bench<Contents>) {
    super({});
  }

  private linked(): Naming | undefined {
    const [name, id] = ['file', 'file-id'].map((name) => readHash().get(PREFIXES[this.bench.id] + name) ?? undefined);
    return name ? { name, id } : undefined;
  }

  private get isLinked(): boolean {
    const [linked, { shown }] = [this.linked(), this.state];
    return linked?.id === shown?.id && linked?.name === shown?.name;
  }

  private request(): string {
    const further = Object.keys(this.bench.parameters?.() ?? {});
    return JSON.stringify([this.linked(), ...further.map((name) => readHash().get(name))]);
  }

  /** Whether the link has just turned to other data. For listeners to the link that come before this one. */
  get isAskedForOther(): boolean {
    return this.request() !== this.followed;
  }

  /** From the first call on, opens what the link names. With `resumes`, an empty link means the latest work. */
  start(resumes = false): Promise<void> {
    if (this.started) return this.started;
    subscribeToHash(() => {
      if (this.isNaming) this.followed = this.request();
      else if (this.isAskedForOther) void this.follow();
      else void this.keepSettings();
    });
    this.started = this.follow();
    const { turn } = this;
    void refreshWork().then((works) => {
      const latest = works.find(({ bench }) => bench === this.bench.id);
      if (resumes && latest && turn === this.turn && location.hash.length <= 1) replaceHash(linkTo(latest));
    });
    return this.started;
  }

  /** The bench calls this when it starts to open anything: what the store has yet to deliver then comes too late. */
  claim(): void {
    this.turn++;
  }

  async follow(): Promise<void> {
    const request = (this.followed = this.request());
    const linked = this.linked();
    this.claim();
    this.set({ wanted: undefined });
    if (linked && !this.isLinked) {
      const isLatest = await this.reopen(linked);
      if (request === this.request() && !this.isLinked) this.set({ wanted: linked });
      if (!isLatest) return;
    }
    await this.bench.settle();
    if (!linked && request === this.request()) this.link();
  }

  /** False if something else was asked for meanwhile. */
  private async reopen({ name, id }: Naming): Promise<boolean> {
    const [{ turn }, { shown }, bench] = [this, this.state, this.bench.id];
    const work = (await refreshWork()).find((one) => one.bench === bench && (id ? one.id === id : one.name === name));
    const contents = work && (await contentsOf(work).catch(warnOfReading));
    if (turn !== this.turn || !work || !contents) return turn === this.turn;
    const opening = this.bench.open(contents as Contents);
    const own = this.turn;
    await opening;
    if (own !== this.turn || shown === this.state.shown) return own === this.turn;
    if (!id)
      this.set({
        doubt: `This link gives only the name ${name}, so the latest stored file of that name was opened. It may not be the one that the link was made on.`,
      });
    if (work.id === FIRST_ID) void this.keeping.then((isKept) => (isKept ? forgetWork([work]) : undefined));
    return true;
  }

  /** Names what is shown in the link, in place of what the link asked for. */
  link(): void {
    this.set({ wanted: undefined });
    const hash = hashWith({ ...this.bench.parameters?.(), ...namingOf(this.bench.id, this.state.shown) });
    if (hash === hashWith({})) return;
    this.isNaming = true;
    replaceHash(hash);
    this.isNaming = false;
  }

  /**
   * The bench calls this whenever it shows other files, or none of the user's. With `isStandIn`, they only fill the
   * place of those that the link asks for.
   */
  show(opened?: Opened<Contents>, isStandIn = false): void {
    const { wanted } = this.state;
    this.set({ shown: opened && { name: opened.name, id: UNKNOWN }, doubt: undefined });
    if (!isStandIn || !wanted || wanted.name === opened?.name) this.link();
    if (opened) this.keeping = this.keep(opened, wanted).finally(refreshWork);
  }

  private async keep({ name, contents, identity }: Opened<Contents>, wanted?: Naming): Promise<boolean> {
    const pending = this.state.shown;
    try {
      const id = await identityOf(...identity);
      const { hash } = location;
      if (this.state.shown === pending) {
        const wasLinked = this.isLinked;
        this.set({ shown: { name, id }, doubt: this.state.doubt ?? (wanted && doubtOf(wanted, name, id)) });
        if (wasLinked) this.link();
      }
      await writeWork({ bench: this.bench.id, id, name, contents, hash });
      await this.keepSettings();
      recentWork.set({ warning: undefined });
      return true;
    } catch (error) {
      recentWork.set({
        warning: `This browser could not keep ${name} (${reasonOf(error)}). Everything else works, but after a reload you must open it again.`,
      });
      return false;
    }
  }

  /** The settings are in the address too, so a failure here loses nothing. */
  private async keepSettings(): Promise<void> {
    const { shown } = this.state;
    if (!shown || !this.isLinked) return;
    await writeSettings(keyOf({ bench: this.bench.id, id: shown.id }), location.hash).then(refreshWork, () => {});
  }
}

/** What differs between the files that a link asked for, and those that the user then opened. */
function doubtOf(wanted: Naming, name: string, id: string): string | undefined {
  if (wanted.name !== name || !wanted.id?.includes('-') || wanted.id === id) return undefined;
  return dataIdOf(wanted.id) === dataIdOf(id)
    ? `This is the ${name} that the link was made on, but there it was read in another way, or had other files beside it. The figures may differ.`
    : `This is not the ${name} that the link was made on: its content differs, and so will the figures.`;
}
