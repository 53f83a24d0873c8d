import { expect } from 'chai';
import { AfterDo, hook } from '../../lib';

const KINDS = {
  'a function': () => function work() {},
  'an arrow function': () => () => {},
  'an async function': () => async function work() {},
  'an async arrow function': () => async (_) => {},
  'a generator function': () => function* work() {},
  'a constructor function': () => function Work() {},
  'a class': () => class Work {},
  'a subclass': () => class Work extends Map {},
};

describe('a property that a function gains after it was hooked', () => {
  for (const [kind, make] of Object.entries(KINDS)) {
    it(`is seen on both faces of ${kind}, and stays when the hook goes`, () => {
      const [original, tag] = [make(), Symbol('tag')];
      const module = { work: original };
      const handle = hook(module, 'work', { before() {} });
      const wrapper = module.work;
      original.first = 1;
      wrapper.second = wrapper[tag] = 2;
      wrapper.first++;
      original.second++;
      for (const face of [original, wrapper]) {
        expect([face.first, face.second, face[tag], 'first' in face]).to.eql([2, 3, 2, true]);
      }
      handle.remove();
      expect(module.work).to.equal(original);
      expect(Object.keys(original)).to.eql(['first', 'second']);
    });
  }

  it('is seen on an early wrapper after later changes', () => {
    const original = function work() {};
    const module = { work: original };
    AfterDo.of(module).before('work', () => {});
    const early = module.work;
    for (let count = 0; count < 50; count++) module.work();
    AfterDo.of(module).after('work', () => {});
    expect(module.work).not.to.equal(early);
    early.late = true;
    expect([module.work.late, original.late]).to.eql([true, true]);
  });

  it('leaves call, apply and bind working, and lets a subclass have properties of its own', () => {
    const module = {
      sum: function (a, b) {
        return this.base + a + b;
      },
      Base: class {},
    };
    hook(module, ['sum', 'Base'], { before() {} });
    const { sum } = module;
    const self = { base: 1 };
    expect([sum.call(self, 2, 3), sum.apply(self, [2, 3]), sum.bind(self, 2)(3)]).to.eql([6, 6, 6]);
    const heirs = [class extends module.Base {}, Object.create(sum)];
    for (const heir of heirs) heir.own = heir.call = true;
    expect([module.Base.own, sum.own, typeof sum.call]).to.eql([undefined, undefined, 'function']);
  });

  it('does not cost async and generator functions the prototype that they are told by', () => {
    const originals = { later: async function () {}, steps: function* () {} };
    const module = { ...originals };
    hook(module, /./, { before() {} });
    for (const name of ['later', 'steps']) {
      expect(Object.getPrototypeOf(module[name])).to.equal(Object.getPrototypeOf(originals[name]));
    }
  });

  it("reaches a subclass's wrapper, and does not go the other way", () => {
    const parent = { work: function () {} };
    const child = Object.create(parent);
    hook(child, 'work', { before() {} });
    parent.work.down = child.work.up = true;
    expect([child.work.down, parent.work.up]).to.eql([true, undefined]);
  });

  it("is seen on both faces of a callback under until: 'callback'", () => {
    const api = { run: (done) => ((done.seen = true), done) };
    hook(api, 'run', { until: 'callback', after() {} });
    const done = () => {};
    const given = api.run(done);
    done.late = true;
    expect([done.seen, given.late, given === done]).to.eql([true, true, false]);
  });
});

describe('a new prototype', () => {
  it('is seen on both faces of a constructor function', () => {
    function Shape() {}
    const module = { Shape };
    hook(module, 'Shape', { before() {} });
    for (const face of [Shape, module.Shape]) {
      const prototype = (face.prototype = {});
      for (const Either of [Shape, module.Shape]) {
        expect(Either.prototype).to.equal(prototype);
        expect(Object.getPrototypeOf(new Either())).to.equal(prototype);
      }
    }
  });

  it('of a function that does not look like a constructor crosses at new, and at removal', () => {
    function shape() {}
    const module = { shape };
    const handle = hook(module, 'shape', { before() {} });
    for (const face of [shape, module.shape]) {
      const prototype = (face.prototype = {});
      expect(Object.getPrototypeOf(new module.shape())).to.equal(prototype);
    }
    const last = (module.shape.prototype = {});
    handle.remove();
    expect(shape.prototype).to.equal(last);
  });
});

describe('a hooked class', () => {
  it('lets a static accessor use its private fields', () => {
    class Config {
      static #level = 1;
      static get level() {
        return this.#level;
      }
      static set level(level) {
        this.#level = level;
      }
    }
    const module = { Config };
    hook(module, 'Config', { before() {} });
    module.Config.level++;
    expect([module.Config.level, Config.level]).to.eql([2, 2]);
  });
});
