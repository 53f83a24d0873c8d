// Shows what a thread was doing when it ended. The thread itself has written its finished calls.
import type { Output } from '../trace/output';
import { Span } from '../trace/span';
import { Tree } from '../trace/tree';
import type { Call, Thread, View } from './calls';
import { recordLine } from './json';

export function unfinishedAsTree(output: Output): View {
  const spans = new Map<Call, Span>();
  function spanOf(call: Call): Span {
    if (spans.has(call)) return spans.get(call)!;
    const span = new Span(call.label, call.method, call.parent && spanOf(call.parent));
    span.shownArguments = (call.args[0] as string | undefined) ?? '…';
    span.announced = call.hasShownChild;
    span.durationMs = call.durationMs;
    spans.set(call, span);
    return span;
  }
  return { close: (calls) => new Tree(output).printUnfinished(calls.map(spanOf)) };
}

export function unfinishedAsJson(writeLine: (line: string) => void, thread: Thread): View {
  function write({ label, method, args, durationMs, depth, id, parent, startMs }: Call): void {
    const record = { label, method, args, durationMs, depth, id, parentId: parent?.id };
    writeLine(recordLine({ ...record, unfinished: true }, thread, startMs));
  }
  return { close: (calls) => calls.toReversed().forEach(write) };
}
