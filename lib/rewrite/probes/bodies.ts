// Inserts the probes into the bodies of a file's functions. No line moves, and each insertion is marked:
//
//   function add(a, b) { return a + b; }
//   function add(a, b) {const c=enter(0,arguments);try{ return c.leave((a + b)); c.leave()}catch(e){c.fail(e)}}
//
// `finally` takes three more slots of stack, so only a function that can run code after its `return` gets one.
import type {
  AnyNode,
  ForOfStatement,
  ForStatement,
  Function as FunctionNode,
  YieldExpression,
} from 'acorn';
import type { Edits } from '../edits';
import { marked } from '../marks';
import { childrenOf, isFunction, skipSpace } from '../syntax';
import { prepareArrow } from './arrows';
import { SITE, siteMark } from './facts';
import type { PlannedSite, Sites } from './sites';

/** The statements that may end without a semicolon. */
const MAY_LACK_SEMICOLON = /^(?:(?:Expression|Return|Throw)Statement|VariableDeclaration)$/;

export class Bodies {
  private readonly ancestors: AnyNode[] = [];
  /** The name of the variable that holds a call's `Probe`. */
  private readonly probe: string;
  /** Where the latest closing parenthesis was inserted. */
  private closedAt = -1;

  /** `enter` names the file's `Enter` function. It is a safe prefix: no name in the file starts with it. */
  constructor(
    private readonly text: string,
    private readonly edits: Edits,
    private readonly sites: Sites,
    private readonly enter: string,
  ) {
    this.probe = `${enter}c`;
  }

  /**
   * `site` belongs to the innermost function around the node, and is absent if that function has no probes.
   */
  visit(node: AnyNode, site?: PlannedSite): void {
    if (this.sites.isGenerated(node)) return;
    this.ancestors.push(node);
    if (isFunction(node)) {
      this.inFunction(node as AnyNode & FunctionNode);
    } else if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
      this.sites.addClass(this.ancestors);
      this.visitChildren(node, site);
    } else if (site) {
      this.inBody(node, site);
    } else {
      this.sites.noteMade(this.ancestors);
      this.visitChildren(node, site);
    }
    this.ancestors.pop();
  }

  private visitChildren(node: AnyNode, site: PlannedSite | undefined): void {
    for (const child of childrenOf(node)) this.visit(child, site);
  }

  private readonly insert = (at: number, code: string): void => this.edits.insert(at, marked(code));

  private inFunction(node: AnyNode & FunctionNode): void {
    const { probe, enter, insert } = this;
    const { body } = node;
    const site = this.sites.open(this.ancestors);
    for (const parameter of node.params) this.visit(parameter);
    if (!site) {
      this.visit(body);
      return this.sites.close();
    }
    const arrow =
      node.type === 'ArrowFunctionExpression' && prepareArrow(node, this.text, `${enter}a`, insert);
    const index = site.mayConstruct ? `new.target?${~site.index}:${site.index}` : site.index;
    const opening = `const ${probe}=${enter}(${index},${arrow ? arrow.args : 'arguments'});try{`;
    if (body.type === 'BlockStatement') {
      const directive = body.body.findLast((one) => 'directive' in one);
      insert(directive?.end ?? body.start + 1, directive ? `;${opening}` : opening);
      this.visit(body, site);
      const instance =
        site.flags & SITE.isConstructor ? 'this' : site.mayConstruct ? 'new.target&&this' : '';
      insert(body.end - 1, `;${probe}.leave(${instance})${this.closing(site)}${this.markOf(site)}`);
    } else if (arrow) {
      insert(arrow.afterArrow, `{${opening}return ${probe}.leave((`);
      this.visit(body, site);
      insert(node.end, `))${this.closing(site)}${this.markOf(site)}}`);
    }
    this.sites.close();
  }

  private markOf({ index }: PlannedSite): string {
    return siteMark(this.sites.key, index);
  }

  private closing({ flags }: PlannedSite): string {
    const { probe, enter } = this;
    const close = flags & SITE.closes ? `finally{${probe}.close()}` : '';
    return `}catch(${enter}e){${probe}.fail(${enter}e)}${close}`;
  }

  private inBody(node: AnyNode, site: PlannedSite): void {
    const { probe, insert, text } = this;
    if (runsAfterReturn(node)) site.flags |= SITE.closes;
    if (node.type === 'ReturnStatement' && !node.argument) {
      // An async generator would wait a tick for a value, even for `undefined`.
      insert(node.start, `{${probe}.leave();`);
      insert(node.end, '}');
    } else if (node.type === 'ReturnStatement') {
      const end = text[node.end - 1] === ';' ? node.end - 1 : node.end;
      this.wrap(node, site, 'leave', node.start + 'return'.length, end);
    } else if (node.type === 'AwaitExpression') {
      // Only the operand is wrapped, since the promise hooks see the function resume. A call around the whole
      // `await` would show in the error message of `(await x).nope()`.
      const method = node.argument.type === 'CallExpression' ? 'waitForCall' : 'wait';
      this.wrap(node, site, method, node.start + 'await'.length, node.end);
    } else if (node.type === 'YieldExpression') {
      this.inYield(node, site);
    } else if (node.type === 'ForOfStatement' && node.await) {
      this.inForAwait(node, site);
    } else if (isAwaitUsing(node)) {
      this.inAwaitUsing(node, site);
    } else if (isDisposingLoop(node)) {
      this.inDisposingLoop(node, site);
    } else {
      // A generator also resumes by `throw` and `return`.
      if (site.flags & SITE.isGenerator && this.isHandler(node))
        insert(node.start + 1, `${probe}.resume();`);
      this.visitChildren(node, site);
    }
    if (this.closedAt === node.end && this.lacksSemicolon(node)) insert(node.end, ';');
  }

  /** Passes what stands between `start` and `end` through a method of the probe. */
  private wrap(
    node: AnyNode,
    site: PlannedSite,
    method: string,
    start: number,
    end: number | undefined,
  ): void {
    this.insert(start, `${this.probe}.${method}(${end === undefined ? '' : '('}`);
    this.visitChildren(node, site);
    this.insert((this.closedAt = end ?? start), end === undefined ? ')' : '))');
  }

  private inYield(node: YieldExpression, site: PlannedSite): void {
    const { start, end, delegate, argument } = node;
    const afterYield = start + 'yield'.length;
    const afterKeyword = delegate ? skipSpace(this.text, afterYield) + '*'.length : afterYield;
    this.insert(start, `${this.probe}.resume(`);
    this.wrap(
      node,
      site,
      delegate ? 'delegate' : 'pause',
      afterKeyword,
      argument ? end : undefined,
    );
    this.insert((this.closedAt = end), ')');
  }

  private inForAwait({ left, right, body, end }: ForOfStatement, site: PlannedSite): void {
    const { probe, insert, ancestors } = this;
    // `continue` needs its label directly on the loop.
    const outermost =
      ancestors.findLastIndex(
        (one, at) => at < ancestors.length - 1 && one.type !== 'LabeledStatement',
      ) + 1;
    insert(ancestors[outermost].start, 'try{');
    this.visit(left, site);
    insert(right.start, `${probe}.loop((`);
    this.visit(right, site);
    insert(right.end, '))');
    insert(body.start, `{${probe}.resume();try{`);
    this.visit(body, site);
    insert(end, `}finally{${probe}.loop()}}}finally{${probe}.resume()}`);
  }

  /**
   * Declares a resource of ours. Declared last, it is disposed of first, just before the implicit `await`.
   */
  private get disposal(): string {
    return `using ${this.enter}u=${this.probe}.disposal();`;
  }

  private inAwaitUsing(node: AnyNode, site: PlannedSite): void {
    const block = this.ancestors.at(-2)!;
    this.visitChildren(node, site);
    // Between two of the program's resources, ours could add a tick.
    if (block.type === 'BlockStatement' && block.body.findLast(isAwaitUsing) === node)
      this.insert(node.end, `;${this.disposal}`);
  }

  private inDisposingLoop(loop: ForStatement | ForOfStatement, site: PlannedSite): void {
    for (const part of childrenOf(loop)) if (part !== loop.body) this.visit(part, site);
    this.insert(loop.body.start, `{${this.probe}.resume();${this.disposal}`);
    this.visit(loop.body, site);
    this.insert(loop.end, '}');
  }

  private isHandler(node: AnyNode): boolean {
    const parent = this.ancestors.at(-2);
    if (node.type !== 'BlockStatement') return false;
    return (
      parent?.type === 'CatchClause' ||
      (parent?.type === 'TryStatement' && parent.finalizer === node)
    );
  }

  /** Whether to add a semicolon, so that the next line is not parsed as continuing after our `)`. */
  private lacksSemicolon(node: AnyNode): boolean {
    const parent = this.ancestors.at(-2)!;
    const isInHead = parent.type.startsWith('For') && (parent as ForOfStatement).body !== node;
    return MAY_LACK_SEMICOLON.test(node.type) && !isInHead;
  }
}

const isAwaitUsing = (node: AnyNode | null | undefined): boolean =>
  node?.type === 'VariableDeclaration' && node.kind === 'await using';

const isDisposingLoop = (node: AnyNode): node is ForStatement | ForOfStatement =>
  (node.type === 'ForStatement' && isAwaitUsing(node.init)) ||
  (node.type === 'ForOfStatement' && isAwaitUsing(node.left));

function runsAfterReturn(node: AnyNode): boolean {
  if (node.type === 'TryStatement') return !!node.finalizer;
  return (
    node.type === 'ForOfStatement' ||
    (node.type === 'VariableDeclaration' && node.kind.endsWith('using'))
  );
}
