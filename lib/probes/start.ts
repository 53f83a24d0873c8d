// Sets the trace up in one thread of the program. What would slow it down waits for the first probed file.
import path from 'node:path';
import type { Settings } from '../journal/settings';
import { freeGlobalName, rewriteSelected } from '../loader';
import { nodeRealm } from '../loader/builtins';
import { isHooksThread } from '../loader/es-modules';
import { Selection } from '../loader/selection';
import type { Client } from '../loader/types';
import { EVALUATED_BY_VITE, WAY_ROUND_VITE } from '../loader/vite';
import { ENTRY, exposeEntry, REWRITERS } from '../modules/files';
import { shareWrappersWith } from '../patch/other-copies';
import type { ProbeOptions } from '../rewrite/probes';
import type { Enter, FileFacts } from '../rewrite/probes/facts';
import { joinWatching } from '../trace/promise-watcher';
import { followPromises, followResources } from './context';
import { warnOfCoverage } from './coverage';
import { enterFor } from './enter';
import { hideProbesInTexts } from './function-text';
import { nameFunctions } from './naming';
import { followRequests } from './requests';
import { ProbedFile } from './sites';
import { correctColumns, correctStackTraces } from './stack-traces';
import { Tracer } from './tracer';

const { parse } = JSON;

class Probing implements Client {
  readonly plan: Client['plan'];
  private readonly options: ProbeOptions;
  private readonly realms = new WeakSet<object>();
  private isActive = false;
  private readonly enters = new WeakSet<Enter>();

  constructor(
    private readonly tracer: Tracer,
    private readonly selection: Selection,
  ) {
    const { all, cache } = tracer.settings;
    const options = (this.options = {
      probes: freeGlobalName('__afterDoProbes'),
      bindings: ENTRY,
      all,
    });
    const globals = [options.probes, options.bindings];
    this.plan = {
      patterns: selection.given,
      rewriter: [REWRITERS, 'probes'],
      options,
      globals,
      cache,
    };
  }

  expose(realm: object): void {
    // In an import cycle, a file's function may be called before the file starts. `known` is then its
    // `Enter`.
    const value = (facts: string, known: Enter): Enter =>
      this.enters.has(known)
        ? known
        : this.timed(() => this.startFile(parse(facts) as FileFacts, realm));
    Object.defineProperty(realm, this.options.probes, { value, configurable: true });
    exposeEntry(realm);
    shareWrappersWith(realm);
  }

  timed<T>(work: () => T): T {
    return this.tracer.clock.spendOn(work);
  }

  missed(file: string, reason: string): void {
    this.noteMatch(file);
    if (reason === EVALUATED_BY_VITE) {
      // One note covers all files that Vite evaluates, as they may be the whole project.
      return this.tracer.notes.say(
        `code that Vite evaluates itself is not traced. ${WAY_ROUND_VITE}.`,
      );
    }
    this.tracer.notes.say(
      `${path.relative(this.selection.given.cwd, file)} is not traced: ${reason}.`,
    );
  }

  private startFile(facts: FileFacts, realm: object): Enter {
    const { tracer } = this;
    this.activate();
    this.prepare(realm);
    this.noteMatch(facts.file);
    correctColumns(facts.file, facts.shifts);
    const file = new ProbedFile(facts, tracer.settings, tracer.focus);
    for (const [place, reason] of facts.leftOut) {
      const { file: name, line } = file.locate(place);
      tracer.notes.say(`the function at ${name}:${line} is not traced: ${reason}.`);
    }
    const enter = enterFor(file, tracer);
    this.enters.add(enter);
    return enter;
  }

  /** Does what has waited for the first probed file or matching request. */
  activate(): void {
    if (this.isActive) return;
    this.isActive = true;
    this.prepare(nodeRealm);
    this.tracer.open();
    followPromises();
    joinWatching();
    nameFunctions(this.selection, this.tracer);
  }

  private prepare(realm: object): void {
    if (this.realms.has(realm)) return;
    this.realms.add(realm);
    hideProbesInTexts(realm as typeof globalThis);
    correctStackTraces(realm as typeof globalThis);
  }

  private noteMatch(file: string): void {
    for (const matched of this.selection.patternsFor(file)) this.tracer.notes.matched(matched);
  }
}

export function start(settings: Settings): void {
  if (isHooksThread()) return;
  const { patterns, cwd } = settings;
  const selection = new Selection({ patterns, cwd, followsLinks: true });
  const tracer = new Tracer(settings);
  // Libraries keep `toString` as they load, and may do so before the first probed file.
  hideProbesInTexts(nodeRealm);
  followResources(() => tracer.endTurn());
  // A CommonJS entry runs outside any callback, so this microtask makes `endTurn` run after it.
  queueMicrotask(() => {});
  warnOfCoverage(tracer);
  const probing = new Probing(tracer, selection);
  if (tracer.focus.request) followRequests(tracer, tracer.focus.request, () => probing.activate());
  rewriteSelected(probing, selection, true);
}
