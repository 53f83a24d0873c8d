// The first probe of a function, which decides whether its call is traced and begins it.
import { NONE, push } from '../core/platform/lists';
import { type Enter, IDLE, type Probe, SITE } from '../rewrite/probes/facts';
import { ownWork } from '../trace/own-work';
import { delegation, openCall, type ProbedCall } from './call';
import { context } from './context';
import type { ProbedFile, ProbedSite } from './sites';
import type { Tracer } from './tracer';

/** Set by a wrapper from naming.ts, so that the wrapped function's next call gets the wrapper's label. */
export const alias = {
  next: undefined as { key: string; index: number; site: ProbedSite } | undefined,
};

/** An arrow has no `arguments`, so trailing undefined parameters are dropped, unless `rest` has values. */
function argumentsOfArrow(named: unknown[], rest: readonly unknown[] | undefined): unknown[] {
  if (rest === undefined || rest.length === 0) {
    while (named.length > 0 && named[named.length - 1] === undefined) named.length--;
  } else {
    for (let index = 0; index < rest.length; index++) push(named, rest[index]);
  }
  return named;
}

/** In sloppy mode, `arguments` follows what the function assigns to its parameters. */
function copyOfArguments(given: ArrayLike<unknown>): readonly unknown[] {
  const { length } = given;
  // A literal is made several times as fast as a list that grows.
  if (length <= 1) return length === 0 ? NONE : [given[0]];
  if (length <= 3) return length === 2 ? [given[0], given[1]] : [given[0], given[1], given[2]];
  const args: unknown[] = [];
  for (let index = 0; index < length; index++) push(args, given[index]);
  return args;
}

/** Whatever fails in here, a stack overflow included, only leaves the call untraced. */
export function begin(
  tracer: Tracer,
  site: ProbedSite,
  given: ArrayLike<unknown>,
  rest?: readonly unknown[],
): Probe {
  if (!site.isFollowed || ownWork.busy) return IDLE;
  const caller = openCall(context.current as ProbedCall | undefined);
  const outer =
    delegation.from && site.flags & SITE.isGenerator ? openCall(delegation.from) : caller;
  delegation.from = undefined;
  if (!tracer.focus.admits(site, outer)) return IDLE;
  let call: ProbedCall | undefined;
  ownWork.busy = true;
  try {
    const args = !tracer.mode.readsValues
      ? undefined
      : site.flags & SITE.isArrow
        ? argumentsOfArrow(given as unknown[], rest)
        : copyOfArguments(given);
    call = tracer.begin(site, outer, caller, args);
    if (call) context.current = call;
  } catch (error) {
    tracer.failure ??= error;
  }
  ownWork.busy = false;
  return call ?? IDLE;
}

/**
 * Wraps `enter` in a fast path, which returns `IDLE` if no call is running and the function can't be a root.
 * The wrapper is small enough that V8 always inlines it, and then does not allocate `arguments`. All that it
 * uses comes as parameters, which take the least bytecode.
 */
function gate(
  running: typeof context,
  idle: ProbedFile['idle'],
  count: number,
  enter: Enter,
): Enter {
  return (index, args, rest) =>
    (!running.current && idle[index + count]) || enter(index, args, rest);
}

export function enterFor(file: ProbedFile, tracer: Tracer): Enter {
  const { sites, constructors } = file;
  function siteFor(index: number): ProbedSite {
    const { next } = alias;
    if (next?.key === file.facts.key && next.index === (index < 0 ? ~index : index)) {
      alias.next = undefined;
      return next.site;
    }
    // Making a site calls built-ins, which the program may have replaced with functions that have probes.
    ownWork.busy = true;
    try {
      return file.siteAt(index);
    } finally {
      ownWork.busy = false;
    }
  }
  const enter: Enter = (index, args, rest) => {
    if (ownWork.busy) return IDLE;
    const site = alias.next ? undefined : index < 0 ? constructors[~index] : sites[index];
    return begin(tracer, site ?? siteFor(index), args, rest);
  };
  return tracer.focus.isEverywhere ? enter : gate(context, file.idle, sites.length, enter);
}
