// Random programs run against the library and against a small model of its rules.
import { expect } from 'chai';
import fc from 'fast-check';
import { AfterDo, CallbackError, hook, provision } from '../../lib';

const METHODS = ['plain', 'throwing', 'async', 'rejecting'];
const CLASSES = 4;
const index = fc.nat(CLASSES - 1);
const method = fc.constantFrom(...METHODS);

const addition = fc.record({
  type: fc.constant('add'),
  owner: index,
  method,
  api: fc.constantFrom('AfterDo', 'AfterDo', 'hook'),
  phase: fc.constantFrom(
    'before',
    'after',
    'before',
    'after',
    'guard',
    'around',
    'error',
    'finally',
  ),
  fails: fc.nat(7).map((n) => n === 0),
  once: fc.nat(7).map((n) => n === 0),
  prepend: fc.boolean(),
});
const removal = fc.record({ type: fc.constant('remove'), which: fc.nat() });
// `during` is what a callback does the first time that it runs.
const additionThatActs = fc
  .tuple(addition, fc.oneof(addition, removal))
  .map(([step, during]) => ({ ...step, during }));
const steps = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: addition },
    { weight: 2, arbitrary: additionThatActs },
    { weight: 2, arbitrary: removal },
    { weight: 1, arbitrary: fc.record({ type: fc.constant('clear'), owner: index }) },
    { weight: 1, arbitrary: fc.record({ type: fc.constant('foreign'), owner: index, method }) },
    {
      weight: 6,
      arbitrary: fc.record({
        type: fc.constant('call'),
        owner: index,
        method,
        args: fc.array(fc.nat(9), { maxLength: 4 }),
      }),
    },
  ),
  { minLength: 10, maxLength: 50 },
);
// Class 0 is the root; each later one extends an earlier one.
const tree = fc
  .array(
    fc.record({ parent: fc.nat(), style: fc.constantFrom('inherits', 'overrides', 'calls super') }),
    {
      minLength: CLASSES - 1,
      maxLength: CLASSES - 1,
    },
  )
  .map((rest) => [
    { style: 'overrides' },
    ...rest.map((node, at) => ({ ...node, parent: node.parent % (at + 1) })),
  ]);

const isAsync = (name) => name === 'async' || name === 'rejecting';

function finish(name, owner) {
  if (name === 'throwing' || name === 'rejecting') throw `own error of ${owner}`;
  return `result of ${owner}`;
}

/** Carries out steps. What a step means is left to the subclass. */
class World {
  log = [];
  handles = [];

  constructor(public tree) {}

  apply(step) {
    if (step.type === 'remove') return this.handles[step.which % this.handles.length]?.();
    if (step.type !== 'add') return this[step.type](step);
    const id = this.handles.length;
    const api =
      step.phase === 'guard' ? 'provision' : /before|after/.test(step.phase) ? step.api : 'hook';
    let { during } = step;
    const callback = (args) => {
      this.log.push(`${step.phase} ${id}(${args})`);
      const action = during;
      during = undefined;
      if (action) this.apply(action);
      if (step.fails && step.phase !== 'guard') throw id;
      return !step.fails;
    };
    this.handles.push(
      this.add({ ...step, api, id, callback, once: step.once && api !== 'provision' }),
    );
  }
}

class Model extends World {
  lists = this.tree.map(() => Object.fromEntries(METHODS.map((name) => [name, []])));
  /** How many foreign wrappers lie outside and inside ours. */
  wrappers = this.tree.map(() =>
    Object.fromEntries(METHODS.map((name) => [name, { outside: 0, inside: 0 }])),
  );

  add(entry) {
    const [lists, wrappers] = [this.lists[entry.owner], this.wrappers[entry.owner][entry.method]];
    lists[entry.method] = entry.prepend
      ? [entry, ...lists[entry.method]]
      : [...lists[entry.method], entry];
    Object.assign(wrappers, { outside: 0, inside: wrappers.inside + wrappers.outside });
    return (entry.remove = () =>
      (lists[entry.method] = lists[entry.method].filter((other) => other !== entry)));
  }

  clear({ owner }) {
    for (const entry of Object.values(this.lists[owner]).flat())
      if (entry.api === 'AfterDo') entry.remove();
  }

  foreign({ owner, method }) {
    this.wrappers[owner][method].outside++;
  }

  call({ owner, method, args }) {
    const list = this.lists[owner][method];
    const { outside, inside } = this.wrappers[owner][method];
    const phase = (name) => list.filter((entry) => entry.phase === name);
    const run = (entry) => {
      if (entry.spent) return true;
      if (entry.once) Object.assign(entry, { spent: true }).remove();
      try {
        return entry.callback(args);
      } catch {
        throw `failure of ${entry.id}`;
      }
    };
    const body = () => {
      const { parent, style } = this.tree[owner];
      this.log.push(...Array(inside).fill(`foreign ${owner}`));
      if (style !== 'inherits') this.log.push(`body ${owner}(${args})`);
      return style === 'overrides'
        ? finish(method, owner)
        : this.call({ owner: parent, method, args });
    };

    this.log.push(...Array(outside).fill(`foreign ${owner}`));
    if (!phase('guard').every(run)) return false;
    let outcome;
    const attempt = (work) => {
      try {
        work();
      } catch (error) {
        outcome = { error };
      }
    };
    attempt(() => {
      phase('before').forEach(run);
      attempt(() => (phase('around').forEach(run), (outcome = { value: body() })));
      phase('error' in outcome ? 'error' : 'after').forEach(run);
    });
    for (const entry of phase('finally')) attempt(() => run(entry));
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }
}

class Real extends World {
  classes = [];

  constructor(
    tree,
    public options,
  ) {
    super(tree);
    for (const [owner, { parent, style }] of tree.entries()) {
      const Parent = this.classes[parent] ?? class {};
      const Class = class extends Parent {};
      for (const name of style === 'inherits' ? [] : METHODS) {
        const body = (self, args) => {
          this.log.push(`body ${owner}(${args})`);
          return style === 'overrides'
            ? finish(name, owner)
            : Parent.prototype[name].apply(self, args);
        };
        Class.prototype[name] = Real.declare(name, owner, body);
      }
      this.classes.push(Class);
    }
  }

  /** Each class declares another number of parameters. */
  static declare(name, length, body) {
    const method = isAsync(name)
      ? async function (...args) {
          return body(this, args);
        }
      : function (...args) {
          return body(this, args);
        };
    return Object.defineProperty(method, 'length', { value: length });
  }

  add({ owner, method, api, phase, callback, once, prepend }) {
    const [Class, options] = [this.classes[owner], { ...this.options, prepend }];
    const advice = (call, proceed) => callback(call.args) && proceed?.();
    return {
      provision: () =>
        provision(Class, method, { with: (_, ...args) => callback(args), ...options }),
      hook: () => hook(Class, method, { [phase]: advice, once, ...options }),
      AfterDo: () =>
        AfterDo.of(Class)[phase](method, (...args) => callback(args.slice(0, -1)), {
          once,
          ...options,
        }),
    }[api]().remove;
  }

  clear({ owner }) {
    AfterDo.of(this.classes[owner]).removeAllCallbacks();
  }

  foreign({ owner, method }) {
    const { prototype } = this.classes[owner];
    const own = Object.hasOwn(prototype, method) && prototype[method];
    prototype[method] = Real.declare(method, 1, (self, args) => {
      this.log.push(`foreign ${owner}`);
      return (own || Object.getPrototypeOf(prototype)[method]).apply(self, args);
    });
  }

  call({ owner, method, args }) {
    return new this.classes[owner]()[method](...args);
  }
}

async function play(world, steps) {
  for (const step of steps) {
    try {
      const result = world.apply(step);
      if (step.type !== 'call') continue;
      if (world instanceof Real) expect(result instanceof Promise).to.equal(isAsync(step.method));
      world.log.push(await result);
    } catch (error) {
      world.log.push(error instanceof CallbackError ? `failure of ${error.cause}` : error);
    }
  }
  return world.log;
}

describe('random programs', () => {
  for (const options of [{}, { if: true }]) {
    it(`follow the model with the options ${JSON.stringify(options)}`, async () => {
      const property = fc.asyncProperty(tree, steps, async (tree, steps) => {
        expect(await play(new Real(tree, options), steps)).to.eql(
          await play(new Model(tree), steps),
        );
      });
      await fc.assert(property, { seed: 20261217, numRuns: 600 });
    });
  }

  it('leave every descriptor as it was once all is removed', async () => {
    const property = fc.asyncProperty(tree, steps, async (tree, steps) => {
      const world = new Real(tree, {});
      const descriptors = () =>
        world.classes.map(({ prototype }) => Object.getOwnPropertyDescriptors(prototype));
      const before = descriptors();
      await play(
        world,
        steps.filter(({ type }) => type !== 'foreign'),
      );
      for (const remove of world.handles) remove();
      expect(descriptors()).to.eql(before);
    });
    await fc.assert(property, { seed: 20261217, numRuns: 200 });
  });
});
