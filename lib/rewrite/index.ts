// Makes a file hand over its top-level bindings as it runs. Nothing inside a function changes, and no line moves:
//
//   const add = (a, b) => a + b;    →    ;$ad_start();let   add = (a, b) => a + b,{}=($ad(0));
//                                        ;$ad();var $ad;function $ad_start(){$ad=__afterDo({ the manifest })}
import { ANONYMOUS, type Source } from '../loader/manifest';
import { Bindings, type Declared } from './bindings';
import { Edits } from './edits';
import { insertNotices } from './notices';
import { originsOfKeys } from './origins';
import { parse } from './parse';
import { withShiftedMap } from './source-map';
import { Survey } from './survey';
import { withoutTypes } from './typescript';

function bindingText({ facts, isAssignable }: Declared, value: string): string {
  const setter = isAssignable ? `,set:${value}=>{${facts.name}=${value}}` : '';
  return `${JSON.stringify(facts).slice(0, -1)},get:()=>${facts.name}${setter}}`;
}

/** Throws if the file can't be parsed. `entry` names the global function that it is to call. */
export function rewrite(given: Source, entry: string): Source {
  const { file, text, format } = withoutTypes(given);
  const parsed = parse(text, format);
  if (parsed.body.length === 0) return given;
  let notify = '$ad';
  while (text.includes(notify)) notify += '$';

  const survey = new Survey(parsed);
  const bindings = new Bindings(parsed, survey);
  const edits = new Edits(text);
  edits.insert(parsed.start, `;${notify}_start();`);
  insertNotices(parsed, survey.effects, bindings, edits, notify);

  const keys = [...originsOfKeys(survey.effects)];
  const listed = bindings.list.map((binding) => bindingText(binding, `${notify}_value`));
  const facts = JSON.stringify({ file, keys, fingerprints: [...survey.fingerprints] }).slice(1, -1);
  const start = `function ${notify}_start(){${notify}=${entry}({${facts},bindings:[${listed}]})}`;
  const exported =
    bindings.indexOf(ANONYMOUS) === undefined ? '' : `export{${ANONYMOUS} as default};`;
  // On a line of its own where it can be, since the last may end in a comment.
  const lineBreak = parsed.end === text.length ? '\n' : '';
  edits.insert(parsed.end, `${lineBreak};${notify}();var ${notify};${start}${exported}`);

  return { file, format, text: withShiftedMap(edits.apply(), edits.shifts(), file) };
}
