// Makes a file hand over its top-level bindings as it runs. Nothing inside a function changes, and no line moves:
//
//   const add = (a, b) => a + b;    →    ;$ad_start();let   add = (a, b) => a + b,{}=($ad(0));
//                                        ;$ad();var $ad;function $ad_start(){$ad=__afterDo({ the manifest })}
import type { AnyNode } from 'acorn';
import { Bindings, type Declared, declarationIn, isAnonymousDefault } from './bindings';
import type { Edits } from './edits';
import { ANONYMOUS, type Notify } from './manifest';
import { Notices } from './notices';
import type { Parsed } from './parse';
import type { Locator } from './positions';
import { ReachFacts } from './reach';
import { Survey } from './survey';

/** A name that the text does not have, even as a part of another. */
export function freeName(text: string, name: string): string {
  return text.includes(name) ? freeName(text, `${name}$`) : name;
}

export const handsOverTo = (text: string, entry: string): boolean => text.includes(`=${entry}({`);

/**
 * When V8 compiles a function lazily, it does a linear search for each module variable that the function
 * uses. With more bindings than this, the accessors go at the file's start, where they are compiled with the
 * file.
 */
const MOST_COMPILED_LATE = 2000;

/** One accessor with a `switch` over all variables compiles faster than an accessor for each. */
function switchOver(
  bindings: readonly Declared[],
  notify: string,
  act: (one: Declared) => string,
): string {
  const cases = bindings.map((one, index) =>
    one.isLocal ? '' : `case ${index}:return ${act(one)};`,
  );
  return `(function(${notify}_at,${notify}_){switch(${notify}_at){${cases.join('')}}})`;
}

/** The statements that give `entry` the manifest, and keep what it returns. */
function handoverText(
  facts: object,
  { list, origins }: Bindings,
  entry: string,
  notify: string,
): string {
  const get = switchOver(list, notify, ({ facts }) => facts.name);
  const set = switchOver(list, notify, ({ facts, isAssignable }) =>
    isAssignable ? `${facts.name}=${notify}_` : '',
  );
  const listed = list.map(({ facts, isAssignable, isLocal }) => {
    const setter = isAssignable && !isLocal ? `,set:${notify}_set` : '';
    return `${JSON.stringify(facts).slice(0, -1)}${setter}}`;
  });
  const imports = origins.importBindings.map((name) => `()=>${name}`);
  const manifest = `{${JSON.stringify(facts).slice(1, -1)},imports:[${imports}],get:${get},bindings:[${listed}]}`;
  return `var ${notify}_set=${set};${notify}=${entry}(${manifest});`;
}

/**
 * `entry` names the global function that the file is to call. Without a `locator`, the manifest does not
 * say which calls may get past a hook. Returns the code for the file's end.
 */
export function insertHandover(
  file: string,
  parsed: Parsed,
  edits: Edits,
  entry: string,
  locator?: Locator,
): string {
  const notify = freeName(parsed.text, '$ad');
  const survey = new Survey(parsed);
  const bindings = new Bindings(parsed, survey);
  const reach = locator && new ReachFacts(survey, bindings, locator);
  const facts = {
    file,
    ...bindings.origins.ofKeys(survey.effects),
    fingerprints: [...new Set(survey.fingerprints.values())],
    named: reach?.named() ?? [],
    helpers: reach?.helpers() ?? [],
    copies: reach?.copies() ?? [],
  };
  const handover = handoverText(facts, bindings, entry, notify);
  const isEarly = bindings.list.length > MOST_COMPILED_LATE;
  edits.insert(parsed.start, isEarly ? `;${handover}` : `;${notify}_start();`);
  new Notices(parsed, survey, bindings, edits, notify).insertAll();

  const start = isEarly ? '' : `function ${notify}_start(){${handover}}`;
  const isDeclared = (node: AnyNode): boolean =>
    isAnonymousDefault(node) && declarationIn(node).type === 'FunctionDeclaration';
  const staysExported = edits.keepsFunctionTexts && parsed.body.some(isDeclared);
  const isExported = bindings.indexOf(ANONYMOUS) !== undefined && !staysExported;
  return `;${notify}();var ${notify};${start}${isExported ? `export{${ANONYMOUS} as default};` : ''}`;
}

/** A `Notify` that records nothing, for a rewritten file that runs where nobody is listening. */
export function idleNotify(): Notify {
  const nothing = (): object => ({});
  const named: Notify['named'] = (declare) => declare().get();
  const instantiating: Notify['instantiating'] = (Class) => Class;
  return Object.assign(() => ({}), { local: nothing, statics: nothing, named, instantiating });
}
