// Writes the calls of one thread that are shown: to its journal, and for the tree as lines.
import { performance } from 'node:perf_hooks';
import { setTimeout } from 'node:timers';
import { nameOf } from '../core/errors/naming';
import { push } from '../core/platform/lists';
import { stderrIdentity, textWriter } from '../journal/descriptors';
import { FORMATS, type FormatTraits } from '../journal/formats';
import type { CallArguments, CallStart, Records } from '../journal/records';
import type { Settings } from '../journal/settings';
import { taggedOutput } from '../journal/tagged-output';
import { SITE } from '../rewrite/probes/facts';
import type { Choice } from '../trace/choice';
import { FoldingTree } from '../trace/folding-tree';
import { endingOf, plainLines } from '../trace/tree';
import { printable } from '../values/format';
import type { HiddenTexts } from '../values/hidden-texts';
import type { ProbedCall } from './call';
import { isStream } from './stream-results';

/**
 * How many enclosing calls are checked again for a new secret. A secret is usually recognised only a few
 * calls below the call that first received it.
 */
const MOST_RECHECKED = 32;

/** The count of folded calls is printed after this delay, or an idle program would never show it. */
const COUNT_DELAY_MS = 1000;

const { timeOrigin } = performance;

/**
 * Writes straight to stderr if the command has the same stderr, so that lines stay in order with the
 * program's own output. Otherwise the lines go through the journal.
 */
function lineWriter({ stderr }: Settings, records: Records): (line: string) => void {
  if (stderr === undefined || stderr !== stderrIdentity(process.ppid))
    return (line) => records.line(line);
  const write = textWriter(2);
  let isOpen = true;
  return (line) => {
    try {
      if (isOpen) write(`${line}\n`);
    } catch (error) {
      // An overflow of the stack has no code.
      isOpen = !(error as NodeJS.ErrnoException).code;
    }
  };
}

export class CallWriter {
  /** Whether a call's arguments are needed as the tree shows them. */
  readonly needsText: boolean;
  private readonly valueForm: FormatTraits['values'];
  /** Absent under --request, where the command puts each request's lines together. */
  private readonly tree: FoldingTree | undefined;
  /** `HiddenTexts.version` when the running calls were last checked. */
  private checkedVersion = 0;

  /** `tag` is the suffix on the thread's lines. `commit` writes the journal after a timer adds to it. */
  constructor(
    private readonly settings: Settings,
    private readonly choice: Choice,
    private readonly records: Records,
    private readonly hidden: HiddenTexts,
    tag: string,
    commit: () => void,
  ) {
    this.valueForm = FORMATS[settings.format].values;
    this.needsText = this.valueForm === 'text' || settings.grep !== undefined;
    if (this.valueForm !== 'text' || settings.request !== undefined) return;
    const output = taggedOutput(lineWriter(settings, records), settings.inColour, tag);
    this.tree = new FoldingTree(output, (printCount) =>
      setTimeout(() => (printCount(), commit()), COUNT_DELAY_MS).unref(),
    );
  }

  /** Records a call's start at once, since a signal gives a process no time to say what it was doing. */
  begin(call: ProbedCall): void {
    const { tree } = this;
    this.open(call);
    if (tree && this.choice.takesAll) {
      if (this.settings.isTerminal) tree.fold(call, call.startedAt);
      if (!call.parent && !call.isFolded) tree.noteRoot(call);
    }
    this.hideNewSecrets(call.parent);
  }

  /** Whether the call returned a stream, and was ended without waiting for the stream's end. */
  isUnfollowed({ failed, outcome, site }: ProbedCall): boolean {
    const { values, followsStreams } = this.settings;
    const mayBe = values && !followsStreams && !failed && !(site.flags & SITE.isConstructor);
    return mayBe && isStream(outcome);
  }

  readonly linesOf = (call: ProbedCall): string[] =>
    plainLines(call, endingOf(call.failed, this.outcomeAsText(call)));

  /** `callers` are the calls around it that have finished without being shown, in the order of their ends. */
  show(call: ProbedCall, callers: readonly ProbedCall[]): void {
    let values = '';
    try {
      // Read first, so that secrets found in the call's values are hidden in its callers' values too.
      values = this.valuesOf(call);
      for (let at = 0; at < callers.length; at++) {
        this.open(call);
        this.write(callers[at], this.valuesOf(callers[at]));
      }
    } finally {
      this.write(call, values);
    }
  }

  /** For a call that is not shown, though the journal has its start. */
  drop(call: ProbedCall): void {
    this.hideNewSecrets(call.parent);
    this.close(call, false, '');
  }

  /** Prints what the tree has held back. */
  flush(): void {
    this.tree?.printCount();
  }

  private outcomeAsText(call: ProbedCall): string {
    if (!this.isUnfollowed(call)) return call.outcomeAsText(call.failed, call.outcome);
    return `[${printable(nameOf(call.outcome as object))}] (not followed)`;
  }

  private valuesOf(call: ProbedCall): string {
    switch (this.valueForm) {
      case 'text':
        return this.tree?.takes(call, call.failed) === false ? '' : this.outcomeAsText(call);
      case 'json': {
        const fields = call.valuesAsJson(call.failed, call.outcome);
        // A request's status is its result, also where it makes the request count as failed.
        const hasStatus = call.site.isRequest && call.failed && typeof call.outcome === 'number';
        return hasStatus && this.settings.values ? `${fields},"result":${call.outcome}` : fields;
      }
      case 'none':
        return '';
    }
  }

  private write(call: ProbedCall, values: string): void {
    const { tree } = this;
    this.open(call);
    this.hideNewSecrets(call);
    try {
      if (tree && values !== '') tree.printCall(call, call.failed, values);
      // The command is about to print the call's line. Another call may since have revealed that one of the
      // arguments is a secret.
      else if (!tree && this.valueForm === 'text')
        this.records.replaceArguments(call.id, this.argumentsOf(call));
    } finally {
      this.close(call, true, tree ? '' : values);
    }
  }

  /** Writes a call's start to the journal, preceded by any enclosing calls that the journal lacks. */
  private open(call: ProbedCall): void {
    if (call.isInJournal) return;
    const missing: ProbedCall[] = [];
    for (let outer = call.parent; outer && !outer.isInJournal; outer = outer.parent)
      push(missing, outer);
    for (let at = missing.length - 1; at >= 0; at--) {
      const outer = missing[at];
      if (outer.finished && !outer.isDue) this.records.heading(this.startOf(outer));
      else this.writeStart(outer);
    }
    this.writeStart(call);
  }

  private writeStart(call: ProbedCall): void {
    this.records.begin(this.startOf(call));
    call.isInJournal = true;
  }

  private close(call: ProbedCall, isShown: boolean, values: string): void {
    call.isInJournal = call.isDue = false;
    this.records.end({
      id: call.id,
      startMs: timeOrigin + call.startedAt,
      durationMs: call.durationMs,
      isShown,
      failed: call.failed,
      isStream: isShown && this.valueForm === 'json' && this.isUnfollowed(call),
      values,
    });
  }

  private startOf(call: ProbedCall): CallStart {
    const { argumentsAsText, argumentsAsJson } = this.argumentsOf(call);
    return {
      id: call.id,
      parentId: call.parent?.id ?? 0,
      siteId: call.site.id,
      startMs: timeOrigin + call.startedAt,
      argumentsAsText,
      argumentsAsJson,
    };
  }

  /** The arguments that the command shows for a call that never ends, and for a call under --request. */
  private argumentsOf(call: ProbedCall): CallArguments {
    const isRead = this.choice.readsAtStart || call.site.isRequest;
    const hasJson = this.valueForm === 'json' && isRead && !call.finished;
    return {
      argumentsAsText: this.needsText ? call.shownArguments : '',
      argumentsAsJson: hasJson ? call.argumentsInBrief() : '',
    };
  }

  /** After a new secret is found, rewrites the journal's arguments for `innermost` and its callers. */
  private hideNewSecrets(innermost: ProbedCall | undefined): void {
    const { version } = this.hidden;
    if (version === this.checkedVersion) return;
    this.checkedVersion = version;
    for (let call = innermost, left = MOST_RECHECKED; call && left-- > 0; call = call.parent) {
      if (call.isInJournal) this.records.replaceArguments(call.id, this.argumentsOf(call));
    }
  }
}
