// Records the calls of one thread: in its journal, and for the tree as lines.
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import { isMainThread, threadId } from 'node:worker_threads';
import { nameOf } from '../core/errors/naming';
import { END, KIND } from '../journal/format';
import type { Settings } from '../journal/settings';
import { realFs } from '../loader/file-system';
import { fileLabel } from '../modules/names';
import { SITE } from '../rewrite/probes/facts';
import { now } from '../trace/span';
import { CallValues } from '../values/call-values';
import { formatValue, printable } from '../values/format';
import { QUOTED_REDACTED } from '../values/json';
import type { Parameters } from '../values/parameters';
import type { Scope } from '../values/search';
import { Secrets } from '../values/secrets';
import type { Call } from './call';
import { atExit } from './exit';
import { Journal } from './journal';
import type { Site } from './sites';
import { isStream } from './stream-results';
import { TreePrinter } from './tree-printer';

/** A whole program hands its largest objects from call to call, and each would be written each time. */
const LIMITS = { entries: 200, characters: 10_000 };

/** How many enclosing calls are checked for a new secret. It is mostly named a few calls below where it came in. */
const MOST_RECHECKED = 32;

const { timeOrigin } = performance;
const { mkdirSync } = realFs;

/** Tells the lines of all but the first process from its own. */
function tagFor(folder: string): string {
  if (!isMainThread) return `[worker ${threadId} of ${process.pid}]`;
  try {
    mkdirSync(path.join(folder, 'first'));
    return '';
  } catch {
    return `[pid ${process.pid}]`;
  }
}

export class Tracer {
  readonly maxDepth: number;
  readonly showsValues: boolean;
  /** What first kept a call from being recorded, and has yet to be told. */
  failure: unknown = undefined;
  private readonly journal: Journal;
  private readonly scope: Scope;
  private readonly slowerThanMs: number;
  private readonly told = new Set<string>();
  private tree: TreePrinter | undefined = undefined;
  private readonly hearsOfExit: () => boolean;
  private mayExitUnheard = false;
  private lastSite = 0;
  /** How long tracing itself has taken so far. */
  private spentMs = 0;
  /** That of the hidden texts, when the running calls were last checked for them. */
  private version = 0;

  constructor(readonly settings: Settings) {
    this.maxDepth = settings.maxDepth ?? Infinity;
    this.showsValues = settings.values && settings.format !== 'chrome';
    this.slowerThanMs = settings.slowerThanMs ?? -1;
    this.scope = { ...LIMITS, secrets: new Secrets(undefined, settings.alsoRedact) };
    this.journal = new Journal(settings.folder, `${process.pid}-${threadId}`);
    this.hearsOfExit = atExit(() => {
      this.tree?.endRun();
      this.tellFailure();
      this.journal.stopBatching();
      this.journal.writeMessage({ mayHaveExited: true });
    });
  }

  /** To be called before the first call. */
  open(): void {
    const { settings, journal } = this;
    const tag = tagFor(settings.folder);
    const title = path.basename(process.argv[1] ?? 'node');
    journal.writeMessage({ thread: { pid: process.pid, threadId, title, tag } });
    if (this.showsValues) this.warmUp();
    if (settings.format === 'tree') this.tree = new TreePrinter(settings, tag, journal);
  }

  /** For the command to say once the program has ended. */
  note(note: string): void {
    if (this.isNews(note)) this.journal.writeMessage({ note });
  }

  noteMatch(matched: string): void {
    if (this.isNews(matched)) this.journal.writeMessage({ matched });
  }

  /** A thread may end between two callbacks with no word: a worker that is terminated, or see `atExit`. */
  endTurn(): void {
    this.tellFailure();
    if (!this.mayExitUnheard && !this.hearsOfExit()) {
      this.mayExitUnheard = true;
      this.journal.writeMessage({ mayHaveExited: true });
    }
    if (!isMainThread || this.mayExitUnheard) this.journal.flush();
  }

  /** The start is recorded too, since a signal gives a process no time to say what it was doing. */
  begin(call: Call, args: readonly unknown[] | undefined): void {
    const enteredAt = now();
    const { site, id, parent } = call;
    if (site.id === 0) this.introduce(site);
    if (args) call.hold(site.values!, args, this.tree !== undefined);
    const text = args && this.slowerThanMs < 0 ? this.firstArguments(call) : '';
    this.tree?.begin(call);
    this.journal.write(
      KIND.begin,
      id,
      parent?.id ?? 0,
      site.id,
      timeOrigin + enteredAt,
      this.spentMs,
      text,
    );
    if (args) this.hideInEnclosingCalls(call);
    this.spentMs += (call.startedAt = now()) - enteredAt;
  }

  end(call: Call, failed: boolean, outcome: unknown): void {
    const leftAt = now();
    const { id, startedAt, site } = call;
    const durationMs = (call.durationMs = leftAt - startedAt);
    const mayBeStream =
      !failed && !this.settings.followsStreams && !(site.flags & SITE.isConstructor);
    const isUnfollowed = mayBeStream && this.settings.values && isStream(outcome);
    let text = '';
    try {
      // A heading that has been printed needs its closing line.
      if (durationMs > this.slowerThanMs || call.announced)
        text = this.show(call, failed, outcome, isUnfollowed);
    } finally {
      const flags = (failed ? END.failed : 0) | (isUnfollowed ? END.isStream : 0);
      this.journal.write(
        KIND.end,
        id,
        flags,
        timeOrigin + startedAt,
        durationMs,
        this.spentMs,
        text,
      );
      call.release();
    }
    if (this.showsValues) this.hideInEnclosingCalls(call);
    this.spentMs += now() - leftAt;
  }

  /** Compiling our code takes milliseconds, which the program's first timers should not have to spare. */
  private warmUp(): void {
    const parameters = (): Parameters => ({ names: [['token']], hasRest: false });
    const values = new CallValues({ name: 'warmUp', owner: '', parameters }, this.scope);
    const args = [0, { text: 'a=b, c: d', list: [new Map(), this.warmUp] }, new Error('a: é')];
    if (this.settings.format === 'json') values.argumentsAsJson(args);
    values.argumentsAsText(args);
  }

  private introduce(site: Site): void {
    const { label, method, file, line, parameters } = site;
    // A route's or a test's title says nothing of what its function is given.
    const name = label.endsWith(`[${method}]`) ? '' : method;
    const owner = `${/^(?:new )?[^.#[]*/.exec(label)![0]} ${fileLabel(file)}`;
    site.values = new CallValues({ name, owner, parameters }, this.scope);
    this.journal.writeMessage({ site: { label, method, file, line }, id: this.lastSite + 1 });
    site.id = ++this.lastSite;
  }

  /** What the command shows of a call that never ends. */
  private firstArguments(call: Call): string {
    call.searchEnclosingCalls();
    return this.tree ? call.shownArguments : call.site.values!.argumentsInBrief(call.args);
  }

  /** A text that the journal has among their arguments may just have turned out to be a secret. */
  private hideInEnclosingCalls({ parent }: Call): void {
    const { version } = this.scope.secrets.hidden;
    if (version === this.version || this.slowerThanMs >= 0) return;
    this.version = version;
    for (
      let call = parent as Call | undefined, left = MOST_RECHECKED;
      call && left-- > 0;
      call = call.parent as Call | undefined
    ) {
      if (!call.finished)
        this.journal.write(KIND.arguments, call.id, 0, 0, 0, 0, this.firstArguments(call));
    }
  }

  /** Prints the call, or gives the fields of its JSON record. */
  private show(call: Call, failed: boolean, outcome: unknown, isUnfollowed: boolean): string {
    const { tree, showsValues } = this;
    const values = call.site.values!;
    if (showsValues) call.searchEnclosingCalls();
    if (tree?.takes(call, failed)) {
      void call.shownArguments; // Before the result, which may repeat a secret of theirs.
      const text = isUnfollowed
        ? `[${printable(nameOf(outcome as object))}] (not followed)`
        : showsValues
          ? values.outcomeAsText(failed, outcome)
          : '…';
      tree.print(call, failed, text);
    }
    if (this.settings.format !== 'json') return '';
    if (!showsValues) return failed ? `"args":[],"error":${QUOTED_REDACTED}` : '"args":[]';
    const args = `"args":${values.argumentsAsJson(call.args)}`;
    if (outcome === undefined) return args;
    return `${args},"${failed ? 'error' : 'result'}":${values.outcomeAsJson(failed, outcome)}`;
  }

  private isNews(text: string): boolean {
    return this.told.size < this.told.add(text).size;
  }

  private tellFailure(): void {
    const { failure } = this;
    if (failure === undefined) return;
    this.failure = undefined;
    if (failure instanceof RangeError) this.note('calls at the very end of the stack are missing.');
    else this.note(`some calls could not be recorded: ${formatValue(failure, this.scope.secrets)}`);
  }
}
