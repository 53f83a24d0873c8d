// A site is a function as it is written. It has the label and the place that its calls are shown with.
import path from 'node:path';
import { sourceText } from '../core/platform/intrinsics';
import type { SiteInfo } from '../journal/records';
import type { Settings } from '../journal/settings';
import { fileLabel } from '../modules/names';
import type { Located } from '../rewrite/manifest';
import { type FileFacts, IDLE, type Probe, SITE, SITE_MARK } from '../rewrite/probes/facts';
import type { SpanSite } from '../trace/span';
import type { CallValues } from '../values/call-values';
import type { Parameters } from '../values/parameters';
import type { Focus, Standing } from './focus';

export class ProbedSite implements SiteInfo, SpanSite, Standing {
  /** Its number in the journal, or 0 until its first call. */
  id = 0;
  /** The place of its totals on the board, or 0 if it has none. */
  totalsAt = 0;
  running = 0;
  /** Made on its first call. */
  values: CallValues | undefined = undefined;
  readonly label: string;
  readonly method: string;
  readonly file: string;
  readonly line: number;
  readonly isRequest: boolean;
  readonly isWanted: boolean;
  readonly opensFocus: boolean;
  readonly isFollowed: boolean;
  readonly mayBeRoot: boolean;

  /** `location` is what the tree adds to the function's lines. */
  constructor(
    info: SiteInfo,
    readonly flags: number,
    readonly parameters: () => Parameters,
    standing: Standing,
    readonly location = '',
  ) {
    ({ label: this.label, method: this.method, file: this.file, line: this.line } = info);
    this.isRequest = info.file === '';
    this.isWanted = standing.isWanted;
    this.opensFocus = standing.opensFocus;
    this.isFollowed = standing.isFollowed;
    this.mayBeRoot = standing.mayBeRoot;
  }
}

/** Each file under both its key and its path. If a file is loaded again, the latest load wins. */
const files = new Map<string, ProbedFile>();

export const probedFileAt = (file: string): ProbedFile | undefined => files.get(file);

/** The file and the index of a function's site, if it has probes. */
export function siteOf(fn: object): [ProbedFile, number] | undefined {
  const [, key, index] = SITE_MARK.exec(sourceText(fn).slice(-60)) ?? [];
  const file = files.get(key);
  return file && [file, Number(index)];
}

export class ProbedFile {
  /** A site is made at its function's first call, by which time the file has usually named the function. */
  readonly sites: (ProbedSite | undefined)[];
  /** The same functions, as they are called with `new`. */
  readonly constructors: (ProbedSite | undefined)[];
  /**
   * `IDLE` for each function that can't be a root, at `index + sites.length`. For `new`, the index is
   * `~index`.
   */
  readonly idle: (Probe | undefined)[];
  /** The functions whose calls may take the name of a wrapper. */
  private readonly aliased = new Set<number>();
  private readonly names = new Map<number, Pick<SiteInfo, 'label' | 'method'>>();
  private readonly label: string;

  constructor(
    readonly facts: FileFacts,
    private readonly settings: Settings,
    private readonly focus: Focus,
  ) {
    this.sites = facts.sites.map(() => undefined);
    this.constructors = facts.sites.map(() => undefined);
    this.idle = [...this.sites, ...this.sites].map(() => undefined);
    this.label = fileLabel(facts.file);
    files.set(facts.key, this).set(facts.file, this);
  }

  /** A negative index, `~index`, stands for the function at `index` when it is called with `new`. */
  siteAt(index: number): ProbedSite {
    const at = index < 0 ? ~index : index;
    const method = this.methodAt(at);
    const site =
      index < 0
        ? (this.constructors[at] ??= this.siteWith(at, `new ${method}`, method, SITE.isConstructor))
        : (this.sites[at] ??= this.siteWith(at, this.labelAt(at), method));
    if (!site.mayBeRoot && !this.aliased.has(at)) this.idle[index + this.sites.length] = IDLE;
    return site;
  }

  /** A second site for the function at `index`, with the label of a wrapper around the function. */
  siteAs(index: number, label: string, method: string): ProbedSite {
    this.aliased.add(index);
    this.wake(index);
    return this.siteWith(index, label, method);
  }

  /**
   * A site for a function without probes that a call has returned, as in `const get = cached(load)`. Its line
   * is looked up by `method` or `label`.
   */
  siteOfMade(label: string, method: string, parameters: () => Parameters): ProbedSite {
    const placeOf = (name: string): Located | undefined =>
      this.facts.made.find(([made]) => made === name);
    const place = placeOf(method) ?? placeOf(label.split(/[.#]/)[0]) ?? placeOf('default');
    return this.newSite(label, method, place?.[1] ?? 1, 0, parameters);
  }

  labelAt(index: number): string {
    const [parent, text, , , flags] = this.facts.sites[index];
    const given = this.names.get(index)?.label;
    if (given !== undefined) return given;
    if (flags & SITE.isConstructor) return `new ${this.labelAt(parent)}`;
    if (parent >= 0) return this.labelAt(parent) + text;
    return /^[.[]/.test(text) ? this.label + text : text;
  }

  /** Only a function's first name counts. Renaming a method also renames its class. */
  rename(index: number, label: string, method: string): void {
    if (this.names.has(index)) return;
    if (label !== this.labelAt(index)) {
      this.sites[index] = undefined;
      this.idle[index + this.sites.length] = undefined;
    }
    this.names.set(index, { label, method });
    const [parent, text] = this.facts.sites[index];
    const isMember = parent >= 0 && this.facts.sites[parent][4] & SITE.isClass;
    const Class = label.slice(0, -text.length);
    if (isMember && label.endsWith(text)) this.rename(parent, Class, Class);
  }

  locate(place: Located[1]): Pick<SiteInfo, 'file' | 'line'> {
    const [, file = this.facts.file, line = place] = /^(.*):(\d+)$/s.exec(`${place}`) ?? [];
    const relative = path.isAbsolute(file) ? path.relative(this.settings.cwd, file) : file;
    return { file: relative.replaceAll(path.sep, '/'), line: Number(line) };
  }

  private wake(index: number): void {
    this.idle[index + this.sites.length] = this.idle[~index + this.sites.length] = undefined;
  }

  private siteWith(index: number, label: string, method: string, moreFlags = 0): ProbedSite {
    const [, , , place, flags, names] = this.facts.sites[index];
    const parameters = { names, hasRest: (flags & SITE.hasRest) !== 0 };
    return this.newSite(label, method, place, flags | moreFlags, () => parameters);
  }

  private newSite(
    label: string,
    method: string,
    place: Located[1],
    flags: number,
    parameters: () => Parameters,
  ): ProbedSite {
    const { file, line } = this.locate(place);
    const location = this.settings.locations ? `${file}:${line}` : '';
    const standing = this.focus.standingOf(label);
    return new ProbedSite({ label, method, file, line }, flags, parameters, standing, location);
  }

  private methodAt(index: number): string {
    return this.names.get(index)?.method ?? this.facts.sites[index][2];
  }
}
