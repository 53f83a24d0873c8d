// Asks V8's inspector what Node does not tell. A session within one thread answers at once.
import type { Debugger, Runtime } from 'node:inspector';
import { nodeRealm } from './builtins';

export type ParsedScript = Debugger.ScriptParsedEventDataType;

interface Inspector {
  ask<Answer>(method: string, parameters?: object): Answer;
  /** A debugger is told of every script when it is enabled. */
  scripts(): ParsedScript[];
}

/** Gives `undefined` if this Node has no inspector, or may not use it. */
export function inspecting<T>(work: (inspector: Inspector) => T): T | undefined {
  try {
    const session = new (nodeRealm.process.getBuiltinModule('node:inspector').Session)();
    const ask = <Answer>(method: string, parameters?: object): Answer => {
      let answer: unknown;
      session.post(method, parameters, (_, given) => (answer = given));
      return answer as Answer;
    };
    const scripts = (): ParsedScript[] => {
      const all: ParsedScript[] = [];
      session.on('Debugger.scriptParsed', ({ params }) => all.push(params));
      ask('Debugger.enable');
      return all;
    };
    session.connect();
    try {
      return work({ ask, scripts });
    } finally {
      session.disconnect();
    }
  } catch {
    return undefined;
  }
}

/** The inspector reaches a value only through an expression, so the value is a global for a moment. */
const SHOWN = '__afterDoShown';

/** The id of the script that a function is written in. Later scripts have higher ids. */
export function scriptIdOf(fn: unknown): string | undefined {
  Reflect.set(nodeRealm, SHOWN, fn);
  const id = inspecting(({ ask }) => {
    const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: SHOWN });
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    const location = internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
    return (location?.value?.value as Debugger.Location | undefined)?.scriptId;
  });
  Reflect.deleteProperty(nodeRealm, SHOWN);
  return id;
}
