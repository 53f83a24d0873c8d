// A site is a function as it is written. It has the label and the place that its calls are shown with.
import path from 'node:path';
import { sourceText } from '../core/platform/intrinsics';
import type { SiteInfo } from '../journal/format';
import type { Settings } from '../journal/settings';
import { fileLabel } from '../modules/names';
import type { Located } from '../rewrite/manifest';
import { type FileFacts, SITE, SITE_MARK } from '../rewrite/probes/facts';
import type { CallValues } from '../values/call-values';
import type { Parameters } from '../values/parameters';

export class Site implements SiteInfo {
  /** Its number in the journal, or 0 until that has been told of it. */
  id = 0;
  /** Made on its first call. */
  values: CallValues | undefined = undefined;
  readonly isWanted: boolean;
  readonly file: string;
  readonly line: number;

  constructor(
    readonly label: string,
    readonly method: string,
    place: Pick<SiteInfo, 'file' | 'line'>,
    readonly flags: number,
    readonly parameters: () => Parameters,
    only: RegExp | undefined,
  ) {
    this.file = place.file;
    this.line = place.line;
    this.isWanted = only?.test(label) ?? true;
  }
}

/** The latest to have started, by their keys and by their paths. */
const files = new Map<string, ProbedFile>();

export const probedFileAt = (file: string): ProbedFile | undefined => files.get(file);

/** The file and the index of a function's site, if it has probes. */
export function siteOf(fn: object): [ProbedFile, number] | undefined {
  const [, key, index] = SITE_MARK.exec(sourceText(fn).slice(-60)) ?? [];
  const file = files.get(key);
  return file && [file, Number(index)];
}

export class ProbedFile {
  /** Each is made when it is first called, by when the file has given it its name. */
  readonly sites: (Site | undefined)[];
  private readonly constructors = new Map<number, Site>();
  private readonly names = new Map<number, Pick<SiteInfo, 'label' | 'method'>>();
  private readonly label: string;
  private readonly only: RegExp | undefined;
  private readonly cwd: string;

  constructor(
    readonly facts: FileFacts,
    { only, cwd }: Settings,
  ) {
    this.sites = facts.sites.map(() => undefined);
    this.label = fileLabel(facts.file);
    this.only = only === undefined ? undefined : new RegExp(only);
    this.cwd = cwd;
    files.set(facts.key, this).set(facts.file, this);
  }

  /** The complement of an index stands for that function under `new`. */
  siteAt(index: number): Site {
    if (index >= 0)
      return (this.sites[index] ??= this.siteAs(index, this.labelAt(index), this.methodAt(index)));
    const method = this.methodAt(~index);
    if (!this.constructors.has(index))
      this.constructors.set(
        index,
        this.siteAs(~index, `new ${method}`, method, SITE.isConstructor),
      );
    return this.constructors.get(index)!;
  }

  /** A new site with the code of one of the file's, and another name. */
  siteAs(index: number, label: string, method: string, moreFlags = 0): Site {
    const [, , , place, flags, names] = this.facts.sites[index];
    const parameters = { names, hasRest: (flags & SITE.hasRest) !== 0 };
    return new Site(
      label,
      method,
      this.locate(place),
      flags | moreFlags,
      () => parameters,
      this.only,
    );
  }

  /** A site for a function without probes, which a call has made under one of these names. */
  siteOfMade(label: string, method: string, parameters: () => Parameters): Site {
    const placeOf = (name: string): Located | undefined =>
      this.facts.made.find(([made]) => made === name);
    const place = placeOf(method) ?? placeOf(label.split(/[.#]/)[0]) ?? placeOf('default');
    return new Site(label, method, this.locate(place?.[1] ?? 1), 0, parameters, this.only);
  }

  labelAt(index: number): string {
    const [parent, text, , , flags] = this.facts.sites[index];
    const given = this.names.get(index)?.label;
    if (given !== undefined) return given;
    if (flags & SITE.isConstructor) return `new ${this.labelAt(parent)}`;
    if (parent >= 0) return this.labelAt(parent) + text;
    return /^[.[]/.test(text) ? this.label + text : text;
  }

  /** The first name that a function is found under stays, and a method's also names its class. */
  rename(index: number, label: string, method: string): void {
    if (this.names.has(index)) return;
    if (label !== this.labelAt(index)) this.sites[index] = undefined;
    this.names.set(index, { label, method });
    const [parent, text] = this.facts.sites[index];
    const isMember = parent >= 0 && this.facts.sites[parent][4] & SITE.isClass;
    const Class = label.slice(0, -text.length);
    if (isMember && label.endsWith(text)) this.rename(parent, Class, Class);
  }

  locate(place: Located[1]): Pick<SiteInfo, 'file' | 'line'> {
    const [, file = this.facts.file, line = place] = /^(.*):(\d+)$/s.exec(`${place}`) ?? [];
    const relative = path.isAbsolute(file) ? path.relative(this.cwd, file) : file;
    return { file: relative.replaceAll(path.sep, '/'), line: Number(line) };
  }

  private methodAt(index: number): string {
    return this.names.get(index)?.method ?? this.facts.sites[index][2];
  }
}
