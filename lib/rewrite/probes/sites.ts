// Decides for each function of a file whether it gets probes, and lists those that do.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { fingerprint, type Located } from '../manifest';
import type { Locator } from '../positions';
import { isRepeated, runsOnce } from '../survey';
import { holderOf, identifiersIn, nameGivenBy, sourcesOf } from '../syntax';
import { isAsmJs, isGenerated, isRoutine, isWrapping, obstacleIn } from './exclusions';
import { type FileFacts, SITE, type SiteFacts } from './facts';
import { ANONYMOUS, type Label, labelOf, nameOf } from './labels';

/** A function that is getting probes. Its flags are complete once its body has been visited. */
export interface PlannedSite {
  readonly index: number;
  /** A constructor function, whose label depends on whether it is called with `new`. */
  readonly mayConstruct: boolean;
  flags: number;
}

type Fn = AnyNode & FunctionNode;

/** Matches the code that `modules()` appends to a file, and captures the name of its `Notify` variable. */
const HANDED_OVER = /;(\$ad\$*)\(\);var \1;/;

/** The names that decide whether an argument is a secret. An object pattern needs none: its keys decide. */
function namesOf(parameter: AnyNode): string[] {
  const pattern = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
  return pattern.type === 'ObjectPattern' ? [] : identifiersIn(pattern).map(({ name }) => name);
}

export class Sites {
  readonly key: string;
  private readonly listed: [PlannedSite, (flags: number) => SiteFacts][] = [];
  private readonly made: Located[] = [];
  private readonly leftOut: FileFacts['leftOut'][number][] = [];
  /**
   * For each enclosing function, the index of the site whose label prefixes the labels inside that function.
   */
  private readonly scopes: number[] = [];
  private readonly classes = new Map<AnyNode, number>();
  /** The prefix of the names that `modules()` added, if it has rewritten the file. */
  readonly notify: string | undefined;

  constructor(
    private readonly file: string,
    private readonly text: string,
    private readonly locator: Locator,
    private readonly takesAll: boolean,
  ) {
    this.key = [...file]
      .reduce((hash, letter) => Math.imul(hash, 33) ^ letter.codePointAt(0)!, fingerprint(text))
      .toString(36)
      .replace('-', '_');
    this.notify = HANDED_OVER.exec(text)?.[1];
  }

  get facts(): Omit<FileFacts, 'shifts' | 'isShared'> {
    const { file, key, made, leftOut } = this;
    return {
      file,
      key,
      made,
      leftOut,
      sites: this.listed.map(([{ flags }, facts]) => facts(flags)),
    };
  }

  isGenerated(node: AnyNode): boolean {
    return isGenerated(node, this.text, this.notify);
  }

  addClass(ancestors: readonly AnyNode[]): void {
    const text = nameOf(ancestors) ?? ANONYMOUS;
    const site = { index: this.listed.length, mayConstruct: false, flags: SITE.isClass };
    this.listed.push([site, (flags) => [-1, text, text, 0, flags, []]]);
    this.classes.set(ancestors.at(-1)!, site.index);
  }

  noteMade(ancestors: readonly AnyNode[]): void {
    const node = ancestors.at(-1)!;
    if (this.scopes.length > 0 || !/^(?:Call|New)Expression$/.test(node.type)) return;
    const holder = sourcesOf(node)[0] === node ? holderOf(node, ancestors) : undefined;
    if (holder) this.made.push([nameGivenBy(holder) ?? 'default', this.placeOf(holder)]);
  }

  /** Enters the function at `ancestors.at(-1)`. Call `close` after its body, whether or not it got a site. */
  open(ancestors: readonly AnyNode[]): PlannedSite | undefined {
    const node = ancestors.at(-1) as Fn;
    const outer = this.scopes.at(-1) ?? -1;
    const label = this.isWanted(ancestors) && labelOf(ancestors, outer === -1);
    const site = label ? this.add(ancestors, label, outer) : undefined;
    // A wrapper that runs on the spot would only lengthen the labels inside it.
    const isWrapper = !node.id && runsOnce(node, ancestors.at(-2), ancestors.at(-3));
    this.scopes.push(site && !isWrapper ? site.index : outer);
    return site;
  }

  close(): void {
    this.scopes.pop();
  }

  private isWanted(ancestors: readonly AnyNode[]): boolean {
    const node = ancestors.at(-1) as Fn;
    if (isWrapping(ancestors, this.text, this.notify)) return false;
    if (!this.takesAll && isRoutine(ancestors)) return false;
    if (node.body.type === 'BlockStatement' && isAsmJs(node.body.body[0])) return false;
    // Nothing can call an arrow that starts a statement, and a parenthesis there might continue the line before.
    const statement = ancestors.findLast(({ type }) => type === 'ExpressionStatement');
    if (statement?.start === node.start) return false;
    const obstacle = obstacleIn(ancestors);
    if (obstacle) this.leftOut.push([this.placeOf(node), obstacle]);
    return !obstacle;
  }

  private add(ancestors: readonly AnyNode[], label: Label, outer: number): PlannedSite {
    const node = ancestors.at(-1) as Fn;
    const holder = holderOf(node, ancestors);
    const isMember = holder?.type === 'MethodDefinition' || holder?.type === 'PropertyDefinition';
    const isMethod =
      holder?.type === 'MethodDefinition' ||
      (holder?.type === 'Property' && (holder.method || holder.kind !== 'init'));
    const isArrow = node.type === 'ArrowFunctionExpression';
    const Class = isMember && ancestors[ancestors.lastIndexOf(holder) - 2];
    const parent = Class ? this.classes.get(Class)! : label.isRelative ? outer : -1;
    const traits = {
      isConstructor: holder?.type === 'MethodDefinition' && holder.kind === 'constructor',
      isAsync: node.async,
      isGenerator: node.generator,
      closes: node.generator,
      isRepeated: isRepeated(ancestors),
      hasRest: node.params.at(-1)?.type === 'RestElement',
      isArrow,
    };
    const site = {
      index: this.listed.length,
      mayConstruct:
        !isArrow && !isMethod && !node.async && !node.generator && /^[_$]*[A-Z]/.test(label.method),
      flags: Object.entries(traits).reduce(
        (all, [name, is]) => (is ? all | SITE[name as keyof typeof SITE] : all),
        0,
      ),
    };
    const place = this.placeOf(isMethod ? holder : node);
    const parameters = node.params.map(namesOf);
    this.listed.push([
      site,
      (flags) => [parent, label.text, label.method, place, flags, parameters],
    ]);
    return site;
  }

  private placeOf({ start }: AnyNode): Located[1] {
    return this.locator.placeOf(start);
  }
}
