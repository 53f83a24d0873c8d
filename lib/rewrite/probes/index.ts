// The command's rewriter: probes in function bodies, and the bindings by which top-level functions get their names.
import type { Refusal, Rewriter, Source } from '../../loader/types';
import { Edits } from '../edits';
import { freeName, handsOverTo, idleNotify, insertHandover } from '../handover';
import { lastLine, parse } from '../parse';
import { Locator } from '../positions';
import { extendMap } from '../source-map';
import { withoutTypes } from '../typescript';
import { Bodies } from './bodies';
import { type Enter, type FileFacts, IDLE } from './facts';
import { Sites } from './sites';

export interface ProbeOptions {
  /** The global function that takes a file's `FileFacts` as JSON, and gives its `Enter`. */
  readonly probes: string;
  /** The global function that takes a file's `Manifest`. */
  readonly bindings: string;
  /** Accessors and routine callbacks get probes too. */
  readonly all: boolean;
}

const INLINE_SNAPSHOT = /InlineSnapshot\s*\(/;

/** A module of a bundle that webpack has made with one of its `eval` devtools. */
const WEBPACK_EVAL = /^eval\(.*\\n\/\/# sourceURL=webpack(?:-internal)?:\/\//m;

function refusal(reason: string): Refusal {
  return Object.assign(new Error(reason), { isRefusal: true } as const);
}

/**
 * The trace uses these shifts to restore call sites' original columns, which a source map on disk expects.
 */
function shiftsOf(edits: Edits, [lines, columns]: Source['offset'] = [0, 0]): number[] {
  return edits
    .shifts()
    .flatMap(({ line, column, by }) => [line + lines, column + (line === 0 ? columns : 0), by]);
}

function rewrite(given: Source, { probes, bindings, all }: ProbeOptions): Source {
  if (given.text.includes(`=${probes}("`)) return given;
  if (INLINE_SNAPSHOT.test(given.text)) {
    throw refusal('it has inline snapshots, which a test runner writes by their columns');
  }
  if (WEBPACK_EVAL.test(given.text)) {
    throw refusal(
      "webpack evaluates its modules from strings. Build it with devtool: 'source-map'",
    );
  }
  const source = withoutTypes(given);
  const { file, text, format } = source;
  const parsed = parse(text, format);
  if (parsed.body.length === 0) return given;
  const [edits, locator] = [new Edits(text, true), new Locator(text, file)];
  const enter = freeName(text, '$ap');
  const sites = new Sites(file, text, locator, all);
  edits.insert(parsed.start, `;${enter}_start();`);
  const bodies = new Bodies(text, edits, sites, enter);
  for (const statement of parsed.body) bodies.visit(statement);
  const handover = handsOverTo(text, bindings) ? '' : insertHandover(file, parsed, edits, bindings);
  if (text.includes('assert')) extendMap(edits, file);

  const isShared = handover !== '' && sites.notify !== undefined;
  const facts: FileFacts = { ...sites.facts, isShared, shifts: shiftsOf(edits, source.offset) };
  // In a cycle of imports, a function may be called before its file has started.
  const starting = `function ${enter}_start(){return ${enter}=${probes}(${JSON.stringify(JSON.stringify(facts))},${enter})}`;
  const early = `function ${enter}(a,b,c){return ${enter}_start()(a,b,c)}`;
  edits.insert(parsed.end, lastLine(parsed, `${handover};${starting}${early}`));
  return { ...source, text: edits.apply() };
}

const idleEnter: Enter = () => IDLE;

export const probes: Rewriter<ProbeOptions> = {
  rewrite,
  standIns: (options) => ({ [options.probes]: () => idleEnter, [options.bindings]: idleNotify }),
};
