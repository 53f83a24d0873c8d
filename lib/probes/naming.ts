// Gives top-level functions the same labels as `modules()` does. They are known only once the file runs.
//
// A function that is created once has its site renamed. A function that a call has returned, as in
// `export const get = cached(load)`, shares its site with others or has no probes, so it gets a wrapper.
import type { Callable } from '../core/platform/intrinsics';
import { requestWithCall } from '../hook';
import { addToTarget } from '../hooks/groups';
import type { FoldOne } from '../hooks/types';
import type { Selection } from '../loader/selection';
import type { LoadedFile } from '../modules/loaded-file';
import { ModuleGroup } from '../modules/module-group';
import type { ModuleMember } from '../modules/references';
import { unwrapped } from '../patch/layer';
import { beneathAllWrappers } from '../patch/other-copies';
import type { Stage } from '../pipeline/run';
import { SITE } from '../rewrite/probes/facts';
import type { Follower } from '../targets/group';
import { parametersOf } from '../values/parameters';
import { alias, begin } from './enter';
import { wrappedByTrace } from './function-text';
import { probedFileAt, type ProbedFile, type ProbedSite, siteOf } from './sites';
import type { Tracer } from './tracer';

interface Wrapping {
  readonly site: ProbedSite;
  /** The function's file and site index, if it has probes. Its probes then use the wrapper's label. */
  readonly code: readonly [ProbedFile, number] | undefined;
}

const SHARED = 'is not traced: a call has made it, in a file that another copy of after-do hooks.';

const wrappings = new WeakMap<Callable, Wrapping>();

class NamingGroup extends ModuleGroup {
  /** The wrapping that `found` is installing. */
  private latest: Wrapping | undefined = undefined;

  constructor(
    selection: Selection,
    private readonly tracer: Tracer,
  ) {
    super(selection);
  }

  /** Empty, so that a function is wrapped only when `found` passes it on. */
  override members(): [] {
    return [];
  }

  override found(member: ModuleMember, loaded: LoadedFile): void {
    const { label, references, isByNameOnly } = member;
    const file = probedFileAt(loaded.path);
    if (!file || !references || isByNameOnly || wrappings.has(references.original)) return;
    const { original } = references;
    const method = String(member.name);
    const beneath = beneathAllWrappers(original);
    // Jest's sandbox always loads its own copy of after-do, so there we look beneath that copy's wrappers.
    // Elsewhere, another copy's wrapper is treated as an ordinary function.
    const code = siteOf(beneath instanceof Function ? original : beneath);
    const flags = code ? code[0].facts.sites[code[1]][4] : SITE.isRepeated;
    if (code && !(flags & SITE.isRepeated)) return code[0].rename(code[1], label, method);
    if (code?.[0].labelAt(code[1]) === label) return;
    // Our wrapper would be a proxy. Another copy of after-do skips proxies, so its guards would miss the
    // function.
    const needsProxy =
      beneath === original && Object.getPrototypeOf(original) !== Function.prototype;
    if (file.facts.isShared && needsProxy)
      return code ? undefined : this.tracer.notes.say(`${label} ${SHARED}`);
    // A generator's body starts after its call has returned, too late for its probes to take the label.
    this.latest =
      code && !(flags & SITE.isGenerator)
        ? { site: code[0].siteAs(code[1], label, method), code }
        : { site: file.siteOfMade(label, method, () => parametersOf(original)), code: undefined };
    if (!this.latest.site.isFollowed) return;
    wrappings.set(original, this.latest);
    wrappedByTrace.add(original);
    super.found(member, loaded);
  }

  /**
   * Reports a function that can't be wrapped, unless it has probes: then it is traced under its site's label.
   */
  override follow(follower: Follower): () => void {
    follower.skip = (_, { message }) => this.latest?.code || this.tracer.notes.say(message);
    return super.follow(follower);
  }

  /** Does nothing, since the loader reports missed files to the trace directly. */
  override missed(): void {}
}

function renameStage({ site, code }: Wrapping, inner: Stage): Stage {
  const renamed = { key: code![0].facts.key, index: code![1], site };
  return (run, fn) => {
    alias.next = renamed;
    try {
      return inner(run, fn);
    } finally {
      alias.next = undefined;
    }
  };
}

function probeStage(site: ProbedSite, tracer: Tracer, inner: Stage): Stage {
  return (run, fn) => {
    const probe = begin(tracer, site, run.current);
    try {
      return probe.leave(inner(run, fn));
    } catch (error) {
      return probe.fail(error);
    }
  };
}

export function nameFunctions(selection: Selection, tracer: Tracer): void {
  const fold: FoldOne = (_, { method }, inner) => {
    // The program may have put another function in its place since.
    const wrapping = wrappings.get(unwrapped(method!.model));
    if (!wrapping) return inner;
    return wrapping.code ? renameStage(wrapping, inner) : probeStage(wrapping.site, tracer, inner);
  };
  const request = requestWithCall({}, [{ phase: 'around', source: 'trace', fold }]);
  addToTarget(new NamingGroup(selection, tracer), () => true, 'trace', request, undefined);
}
