import { expect } from 'chai';
import { AfterDo, hook, listCallbacks, provision } from '../../lib';
import { Callbacks } from '../../lib/callbacks';
import * as decorators from '../../lib/decorators';
import { Attachable } from '../../lib/events';
import { ModelCallbacks } from '../../lib/model';
import { trace } from '../../lib/trace';
import { recorder, secondCopy } from '../support';

describe('the option key', () => {
  let log, note, Job;

  const WAYS = {
    AfterDo: (Class, fn, options) => AfterDo.of(Class).before('save', fn, options),
    hook: (Class, fn, options) => hook(Class, 'save', { before: fn, ...options }),
    provision: (Class, fn, options) => provision(Class, 'save', { with: () => !fn(), ...options }),
    trace: (Class, fn, options) => trace(Class, 'save', { log: fn, ...options }),
    'a chain': (Class, fn, options) => Class.setCallback('save', fn, options),
    'a model': (Class, fn, options) => Class.beforeSave(fn, options),
    'an event': (Class, fn, options) => Class.on('saved', fn, options),
  };

  beforeEach(() => {
    ({ log, note } = recorder());
    class Base {
      isNew = true;
      save() {
        this.trigger('saved');
      }
    }
    Job = Attachable.extend(ModelCallbacks.extend(Base));
  });

  for (const [name, add] of Object.entries(WAYS)) {
    it(`replaces the earlier registration of ${name} on the same target only`, () => {
      class Child extends Job {}
      const key = Symbol('audit');
      const handles = [1, 2].map((round) => add(Job, note(round), { key }));
      const others = [
        add(Job, note('other key'), { key: 'audit' }),
        add(Child, note('child'), { key }),
      ];
      expect(() => add(Job, note('bad'), { key, signal: 1 })).to.throw(TypeError);
      handles[0].remove();
      new Child().save();
      expect(log).to.have.members([2, 'other key', 'child']);
      expect([...handles, ...others].map(({ active }) => active)).to.eql([false, true, true, true]);
      for (const handle of [...handles, ...others]) handle.remove();
    });
  }

  it('keeps the earlier one if the new one fails half way', () => {
    const inner = { a() {}, b() {} };
    const proxy = new Proxy(inner, {
      defineProperty: (...args) => args[1] !== 'b' && Reflect.defineProperty(...args),
    });
    const first = hook(proxy, 'a', { before: note('first'), key: 'k' });
    expect(() => hook(proxy, ['a', 'b'], { before: note('second'), key: 'k' })).to.throw('proxy');
    proxy.a();
    expect([first.active, log]).to.eql([true, ['first']]);
  });

  it('works across methods, on one instance, and when this package was loaded anew', () => {
    const api = { a() {}, b() {} };
    hook(api, 'a', { before: note('a'), key: 'k' });
    secondCopy().hook(api, 'b', { before: note('b'), key: 'k' });
    const [job, other] = [new Job(), new Job()];
    for (const one of [job, job, other]) one.on('saved', note('saved'), { key: 'k' });
    for (const call of [api.a, api.b, () => job.save(), () => other.save()]) call();
    expect(log).to.eql(['b', 'saved', 'saved']);
  });

  it("lets a decorator's registration be replaced", () => {
    class Cat {
      @decorators.before(note('decorator'), { key: 'k' }) purr() {}
    }
    AfterDo.of(Cat).after('purr', function later() {}, { key: 'k' });
    expect(listCallbacks(Cat).map(({ name }) => name)).to.eql(['later']);
  });

  it('lets defineHooksFor take the same callback again', () => {
    const Task = Callbacks.extend(
      class {
        run() {}
      },
    ).defineHooksFor('run');
    const callback = note('before');
    for (let round = 0; round < 2; round++) Task.beforeRun(callback, { key: 'k' });
    new Task().run();
    expect(log).to.eql(['before']);
  });

  it("gives way to a class's own condition of that name", () => {
    Job.setCallbackOptions({ key: (wanted) => wanted === 1 });
    for (const key of [1, 1, 2]) Job.setCallback('save', note(key), { key });
    new Job().save();
    expect(log).to.eql([1, 1]);
  });

  it('must be a string or a symbol', () => {
    expect(() => hook(Job, 'save', { before() {}, key: 1 })).to.throw(TypeError, "'key'");
  });
});
