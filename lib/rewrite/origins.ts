// What a file's text shows of where its values come from. modules/ownership.ts has the rule that uses this.
import type { AnyNode } from 'acorn';
import { type Invocation, isInvocation } from './calls';
import type { Origin } from './manifest';
import { identifiersIn, isDefinition, keyName, pathOf, sourcesOf } from './syntax';

type Maybe = AnyNode | null | undefined;

/** `require`, under the names that bundlers give it, and what compilers put around it. */
const LOADS =
  /^_*(?:require(?:\$*\d+)?|(?:webpack|non_webpack)_require__|vite_ssr_(?:dynamic_)?import__|toESM|import(?:Default|Star)|interop_?[rR]equire\w*)$/;

const STRONGEST_FIRST: readonly Origin[] = ['written', 'made', 'borrowed'];

export function strongest(...origins: readonly (Origin | undefined)[]): Origin {
  return STRONGEST_FIRST.find((origin) => origins.includes(origin)) ?? 'borrowed';
}

const calleeName = ({ callee }: Invocation): string => pathOf(callee).at(-1) ?? '';

export class Origins {
  /** The top-level variables that hold another module, or a part of one. */
  readonly imports = new Set<string>();
  /** The names that an ES module's `import` statements declare. */
  readonly importBindings: string[] = [];
  /** The variables that hold what `createRequire` gave. */
  private readonly loaders = new Set<string>();

  constructor(declarations: readonly AnyNode[]) {
    for (const node of declarations) {
      // Looking into the namespace of an `import defer` would run its module.
      if (node.type !== 'ImportDeclaration' || 'phase' in node) continue;
      for (const { local } of node.specifiers) this.importBindings.push(local.name);
    }
    for (const name of this.importBindings) this.imports.add(name);
    for (const node of declarations) {
      if (node.type !== 'VariableDeclaration') continue;
      for (const { id, init } of node.declarations) {
        const makesLoader = init && isInvocation(init) && calleeName(init) === 'createRequire';
        const names = makesLoader ? this.loaders : this.isImport(init) ? this.imports : undefined;
        for (const { name } of identifiersIn(id)) names?.add(name);
      }
    }
  }

  /** Whether the value is surely another module, or a part of one. */
  isImport(node: Maybe): boolean {
    const isOne = (source: AnyNode): boolean => {
      if (source.type === 'MemberExpression') return this.isImport(source.object);
      if (source.type === 'Identifier') return this.imports.has(source.name);
      return source.type === 'ImportExpression' || (isInvocation(source) && this.loads(source));
    };
    return !!node && sourcesOf(node).every(isOne);
  }

  /** The calls that may make a value. */
  callsBehind(node: Maybe): Invocation[] {
    return sourcesOf(node)
      .filter(isInvocation)
      .filter((call) => !this.loads(call) && calleeName(call) !== 'createRequire');
  }

  of(node: Maybe): Origin {
    const isWritten = (source: AnyNode): boolean =>
      isDefinition(source) || source.type === 'ObjectExpression';
    if (sourcesOf(node).some(isWritten)) return 'written';
    return this.callsBehind(node).length > 0 ? 'made' : 'borrowed';
  }

  /** The manifest's `keys` and `importedKeys`, from the properties that the top level sets. */
  ofKeys(effects: readonly AnyNode[]): { keys: [string, Origin][]; importedKeys: string[] } {
    const origins = new Map<string, Origin>();
    const isImported = new Map<string, boolean>();
    const note = (key: string | undefined, value: Maybe): void => {
      if (key === undefined) return;
      const origin = this.of(value);
      if (origin !== 'borrowed') origins.set(key, strongest(origin, origins.get(key)));
      isImported.set(key, isImported.get(key) !== false && this.isImport(value));
    };
    for (const node of effects) {
      if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
        note(keyName(node.left.property, node.left.computed), node.right);
      } else if (node.type === 'ObjectExpression') {
        for (const one of node.properties) {
          if (one.type === 'Property') note(keyName(one.key, one.computed), one.value);
        }
      } else if (node.type === 'ClassBody') {
        for (const one of node.body) {
          if (one.type !== 'PropertyDefinition' || !one.static) continue;
          note(keyName(one.key, one.computed), one.value);
        }
      }
    }
    const importedKeys = [...isImported].filter(([, is]) => is).map(([key]) => key);
    return { keys: [...origins], importedKeys };
  }

  private loads(call: Invocation): boolean {
    return LOADS.test(calleeName(call)) || this.loaders.has(pathOf(call.callee).join());
  }
}
