// The focus is the part of the program that is traced. --request narrows it to matching requests, --under to
// what runs beneath matching functions, and --only to matching functions within the rest.
import type { Options } from '../journal/settings';

/** What the flags say of one function. */
export interface Standing {
  /** Its calls are shown, if they are in the focus. */
  readonly isWanted: boolean;
  /** Its label matches --under. */
  readonly opensFocus: boolean;
  /** Its calls are followed in the focus, whether or not they are shown. */
  readonly isFollowed: boolean;
  /** Its calls are followed even where no other call is running. */
  readonly mayBeRoot: boolean;
}

const patternOf = (source: string | undefined): RegExp | undefined =>
  source === undefined ? undefined : new RegExp(source);

export class Focus {
  /** None of the three flags is given. */
  readonly isEverywhere: boolean;
  readonly request: RegExp | undefined;
  private readonly under: RegExp | undefined;
  private readonly only: RegExp | undefined;

  constructor({ request, under, only }: Options) {
    this.request = patternOf(request);
    this.under = patternOf(under);
    this.only = patternOf(only);
    this.isEverywhere = !this.request && !this.under && !this.only;
  }

  standingOf(label: string): Standing {
    const { request, under, only } = this;
    const isWanted = only?.test(label) ?? true;
    const opensFocus = under?.test(label) ?? false;
    // Under --under, hidden calls are followed too: one may outlast the root, and make calls that are shown.
    const isFollowed = isWanted || under !== undefined;
    const mayBeRoot = !request && (under ? opensFocus : isWanted);
    return { isWanted, opensFocus, isFollowed, mayBeRoot };
  }

  /** Whether a call is in the focus. `outer` is the innermost followed call around it, or its request. */
  admits(site: Standing, outer: { readonly site: { isRequest: boolean } } | undefined): boolean {
    if (outer === undefined) return site.mayBeRoot;
    return !outer.site.isRequest || this.under === undefined || site.opensFocus;
  }
}
