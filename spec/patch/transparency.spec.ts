import 'reflect-metadata';
import { promisify } from 'node:util';
import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, hook, provision } from '../../lib';
import { dogClass, isCollected, recorder } from '../support';

const noop = () => {};

for (const options of [{}, { if: true }]) {
  describe(`a method hooked with the options ${JSON.stringify(options)}`, () => {
    function hooked(run) {
      const object = { run };
      AfterDo.of(object).after('run', noop, options);
      expect(object.run).not.to.equal(run);
      return object.run;
    }

    it("gives a function's own text from toString", () => {
      for (const fn of [(n) => n * 2, async function later() {}, function Point() {}]) {
        expect(`${hooked(fn)}`).to.equal(`${fn}`);
      }
    });

    it('keeps this, also when undefined or primitive', () => {
      for (const method of [
        function () {
          return this;
        },
        {
          run() {
            return this;
          },
        }.run,
      ]) {
        for (const receiver of [undefined, null, 5, {}]) {
          expect(hooked(method).call(receiver)).to.equal(receiver);
        }
      }
    });

    it('works with private fields', () => {
      class Safe {
        #code = 7;
        open() {
          return this.#code;
        }
      }
      expect(hooked(Safe.prototype.open).call(new Safe())).to.equal(7);
    });

    it('keeps the exact arguments', () => {
      const run = hooked(function (_a, _b) {
        return [...arguments];
      });
      for (const args of [[], [undefined], [1, 2], [1, 2, undefined]]) {
        expect(run(...args)).to.eql(args);
      }
    });

    it('keeps name, length and the list of its own keys', () => {
      const originals = [
        function named(_a, _b) {},
        (_a) => {},
        async function later() {},
        function* steps() {},
      ];
      for (const original of originals) {
        const wrapper = hooked(original);
        expect([wrapper.name, wrapper.length]).to.eql([original.name, original.length]);
        expect(Reflect.ownKeys(wrapper)).to.have.members(Reflect.ownKeys(original));
      }
    });

    it('copes with a sloppy function and with one whose length is no number', () => {
      const odd = Object.defineProperty(new Function('return 1'), 'length', { value: 'map' });
      expect([hooked(odd)(), hooked(odd).length]).to.eql([1, 'map']);
    });

    it('keeps its kind', () => {
      const kinds = [noop, async () => {}, function* () {}, async function* () {}];
      expect(kinds.map((original) => hooked(original).constructor.name)).to.eql([
        'Function',
        'AsyncFunction',
        'GeneratorFunction',
        'AsyncGeneratorFunction',
      ]);
    });

    it('is no constructor if the original was none', () => {
      for (const original of [() => {}, function* () {}, (() => {}).bind(null)]) {
        expect(() => new (hooked(original))()).to.throw(TypeError, 'not a constructor');
      }
    });

    it('keeps its own properties and symbols, in step both ways', () => {
      const original = Object.assign(() => {}, { calls: 0, [promisify.custom]: noop });
      Object.defineProperties(original, {
        fixed: { value: 1 },
        twice: { get: () => original.calls * 2 },
      });
      const wrapper = hooked(original);
      original.calls++;
      wrapper.calls++;
      expect([wrapper.calls, original.calls, wrapper.fixed, wrapper.twice]).to.eql([2, 2, 1, 4]);
      expect(wrapper[promisify.custom]).to.equal(noop);
      expect(Object.keys(wrapper)).to.eql(['calls']);
      expect(Reflect.set(wrapper, 'twice', 1)).to.equal(false);
    });

    it('keeps reflect-metadata', () => {
      const original = () => {};
      Reflect.defineMetadata('route', '/dogs', original);
      expect(Reflect.getOwnMetadata('route', hooked(original))).to.equal('/dogs');
    });

    it("keeps the descriptor's flags", () => {
      for (let bits = 1; bits < 8; bits++) {
        const flags = {
          writable: !!(bits & 1),
          configurable: !!(bits & 2),
          enumerable: !!(bits & 4),
        };
        if (!flags.writable && !flags.configurable) continue;
        const object = Object.defineProperty({}, 'run', { value: noop, ...flags });
        const handle = AfterDo.of(object).after('run', noop, options);
        expect(Object.getOwnPropertyDescriptor(object, 'run')).to.include(flags);
        handle.remove();
        expect(Object.getOwnPropertyDescriptors(object)).to.eql({ run: { value: noop, ...flags } });
      }
    });
  });
}

describe('what is put on a wrapper', () => {
  it('outlives later additions, and the hook itself', () => {
    const Dog = AfterDo.extend(dogClass());
    Dog.after('bark', noop);
    Dog.prototype.bark.tag = 'loud';
    Reflect.defineMetadata('route', '/bark', Dog.prototype.bark);
    for (const change of [() => Dog.before('bark', noop), () => Dog.removeAllCallbacks()]) {
      change();
      expect(Dog.prototype.bark.tag).to.equal('loud');
      expect(Reflect.getOwnMetadata('route', Dog.prototype.bark)).to.equal('/bark');
    }
  });
});

describe('a class held in a module object', () => {
  let Point, shapes, spy;

  beforeEach(() => {
    Point = class {
      static count = 0;
      static origin() {
        return new this(0);
      }
      constructor(x) {
        this.x = x;
        this.madeBy = new.target;
      }
    };
    shapes = { Point };
    spy = sinon.spy();
    AfterDo.of(shapes).after('Point', spy);
  });

  it('works with new and instanceof, and runs its callbacks', () => {
    const point = new shapes.Point(1);
    expect(point)
      .to.be.instanceOf(Point)
      .and.instanceOf(shapes.Point)
      .and.include({ x: 1, madeBy: Point });
    expect(spy.args).to.eql([[1, shapes]]);
    expect(() => shapes.Point(1)).to.throw(TypeError, "without 'new'");
  });

  it('works with extends and statics', () => {
    class Pixel extends shapes.Point {}
    Pixel.count = 5;
    Point.late = true;
    expect(Pixel.origin()).to.be.instanceOf(Pixel).and.include({ x: 0, madeBy: Pixel });
    expect([Pixel.count, shapes.Point.count, shapes.Point.late]).to.eql([5, 0, true]);
  });

  it('can have its methods and statics hooked through the wrapper', () => {
    const { log, note } = recorder();
    AfterDo.singleton(shapes.Point).after('origin', note('static'));
    shapes.Point.origin();
    Point.origin();
    expect(log).to.eql(['static', 'static']);
  });

  it('works when bound, or when it is a plain function called either way', () => {
    function Legacy() {
      return new.target ? this : 'called';
    }
    const module = { Bound: Point.bind(null, 9), Legacy };
    AfterDo.of(module).after('Bound', 'Legacy', noop);
    expect(new module.Bound()).to.be.instanceOf(module.Bound).and.include({ x: 9 });
    expect(new module.Legacy()).to.be.instanceOf(Legacy);
    expect(module.Legacy()).to.equal('called');
  });

  it('can get other arguments from an around, but no denial that is not an object', () => {
    hook(shapes, 'Point', { around: (call, proceed) => proceed(2) });
    expect(new shapes.Point(1).x).to.equal(2);
    provision(shapes, 'Point', { with: () => false });
    expect(() => new shapes.Point(1)).to.throw(TypeError, 'a guard must throw');
  });
});

describe('memory', () => {
  it('lets a hooked class go, though it registered from its own method and a signal lives on', async () => {
    const { signal } = new AbortController();
    const ref = (() => {
      class Temporary {
        static setUp() {
          AfterDo.extend(this).after('run', () => Temporary, { signal });
        }
        run() {}
      }
      Temporary.setUp();
      new Temporary().run();
      return new WeakRef(Temporary);
    })();
    expect(await isCollected(ref)).to.equal(true);
    expect(signal.aborted).to.equal(false);
  });

  it('lets an instance go that was hooked, or that hooked its class from its constructor', async () => {
    const Dog = dogClass();
    class Registering extends Dog {
      constructor() {
        super();
        AfterDo.of(Dog).after('bark', noop);
        AfterDo.of(this).after('bark', noop);
      }
    }
    const ref = (() => {
      const instance = new Registering();
      instance.bark();
      return new WeakRef(instance);
    })();
    expect(await isCollected(ref)).to.equal(true);
  });

  it('lets a removed callback go while the target lives on', async () => {
    for (const others of [0, 1, 40]) {
      const object = { run() {} };
      for (let count = 0; count < others; count++) AfterDo.of(object).after('run', noop);
      const ref = (() => {
        const callback = () => {};
        const handle = AfterDo.of(object).after('run', callback);
        object.run();
        handle.remove();
        return new WeakRef(callback);
      })();
      if (others > 0) object.run();
      expect(await isCollected(ref), `beside ${others} others`).to.equal(true);
    }
  });

  it('lets the target go while a removed handle is kept', async () => {
    const ref = new WeakRef({ run() {} });
    const handle = AfterDo.of(ref.deref()).after('run', noop);
    handle.remove();
    expect([await isCollected(ref), handle.active]).to.eql([true, false]);
  });
});
