// Shows in the tree what a thread was doing when it ended. The thread itself has printed its finished calls.
import type { Output } from '../trace/output';
import { Span } from '../trace/span';
import { Tree } from '../trace/tree';
import type { Call, View } from './calls';

export function unfinishedAsTree(
  output: Output,
  showsLocations: boolean,
  hasArguments: boolean,
): View {
  const spans = new Map<Call | undefined, Span>();

  function add(call: Call): void {
    const { label, method, file, line } = call.site;
    const span = new Span(label, method, spans.get(call.parent));
    span.shownArguments = hasArguments ? call.args : '…';
    span.location = showsLocations ? `${file}:${line}` : '';
    span.announced = call.hasShownChild;
    span.durationMs = call.durationMs;
    spans.set(call, span);
  }

  /** A loop, since the calls may be nested deeper than our stack allows. */
  function spanOf(call: Call): Span {
    const missing: Call[] = [];
    for (let outer: Call | undefined = call; outer && !spans.has(outer); outer = outer.parent)
      missing.push(outer);
    missing.reverse().forEach(add);
    return spans.get(call)!;
  }

  return { close: (calls) => new Tree(output).printUnfinished(calls.map(spanOf)) };
}
