// The names of a function's parameters, read from its source.
import jsTokens from 'js-tokens';
import { isDeclaredClass } from '../core/platform/functions';
import { sourceText } from '../core/platform/intrinsics';
import { push } from '../core/platform/lists';
import { peek } from '../core/platform/properties';
import { unwrapped } from '../patch/layer';
import { withoutInsertions } from '../rewrite/marks';

export interface Parameters {
  /**
   * The names at each position: one for a plain parameter, and several for an array pattern. An object
   * pattern gives none, as the argument's own keys name its values.
   */
  readonly names: readonly (readonly string[])[];
  /** The last is a rest parameter. */
  readonly hasRest: boolean;
}

interface Token {
  readonly value: string;
  readonly isName: boolean;
  /** How many brackets are open around it. */
  readonly depth: number;
}

function* tokensOf(source: string): Generator<Token> {
  let depth = 0;
  for (const { type, value } of jsTokens(source)) {
    if (/Comment|WhiteSpace|LineTerminator/.test(type)) continue;
    const isPunctuator = type === 'Punctuator';
    if (type === 'TemplateTail' || (isPunctuator && ')]}'.includes(value))) depth--;
    yield {
      value: isPunctuator || type === 'IdentifierName' ? value : '',
      isName: type === 'IdentifierName',
      depth,
    };
    if (type === 'TemplateHead' || (isPunctuator && '([{'.includes(value))) depth++;
  }
}

/** Reads on from an opening bracket at `depth`, to its closing one. */
function readList(tokens: Iterator<Token>, depth: number): Parameters {
  const names: string[][] = [[]];
  let hasRest = false;
  let isPassedOver = false;
  for (let next = tokens.next(); !next.done && next.value.depth > depth; next = tokens.next()) {
    const { value, isName } = next.value;
    const isOutermost = next.value.depth === depth + 1;
    if (isOutermost && value === ',') {
      push(names, []);
      isPassedOver = false;
    } else if (isOutermost && (value === '=' || value === '{')) {
      isPassedOver = true;
    } else if (isName && !isPassedOver) {
      push(names.at(-1)!, value);
    }
    hasRest ||= isOutermost && value === '...';
  }
  return { names, hasRest };
}

function readParameters(fn: object): Parameters {
  const isClass = isDeclaredClass(fn);
  const tokens = tokensOf(withoutInsertions(sourceText(fn)));
  let last = '';
  for (const { value, depth } of tokens) {
    if (!isClass && depth === 0 && value === '=>') return { names: [[last]], hasRest: false };
    const isHead = isClass ? depth === 1 && last === 'constructor' : depth === 0;
    if (value === '(' && isHead) return readList(tokens, depth);
    last = value;
  }
  return { names: [], hasRest: false };
}

const MOST_WRAPPERS = 20;
const known = new WeakMap<object, Parameters>();

/** The original function's parameters, looking through our wrappers and shimmer's and sinon's. */
export function parametersOf(wrapper: object): Parameters {
  let fn = unwrapped(wrapper);
  for (let count = 0; count < MOST_WRAPPERS; count++) {
    const inner = peek(fn, '__original') ?? peek(fn, 'wrappedMethod');
    if (typeof inner !== 'function') break;
    fn = unwrapped(inner);
  }
  if (!known.has(fn)) known.set(fn, readParameters(fn));
  return known.get(fn)!;
}
