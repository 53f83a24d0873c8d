import { expect } from 'chai';
import shimmer from 'shimmer';
import sinon from 'sinon';
import { AfterDo, CallbackError, hook, provision } from '../../lib';
import { dogClass, nextTurn, recorder, secondCopy, throwing, thrownBy } from '../support';

describe('beside other patchers', () => {
  let log, note, Dog, dog, pristine;

  const wrap = (method = 'bark') =>
    shimmer.wrap(
      Dog.prototype,
      method,
      (inner) =>
        function (...args) {
          log.push('foreign');
          return inner.apply(this, args);
        },
    );

  function barking(bark = () => dog.bark()) {
    log.length = 0;
    bark();
    return log.join(' ');
  }

  const expectPristine = () =>
    expect(Object.getOwnPropertyDescriptors(Dog.prototype)).to.eql(pristine);

  beforeEach(() => {
    ({ log, note } = recorder());
    Dog = AfterDo.extend(dogClass(log));
    dog = new Dog();
    pristine = Object.getOwnPropertyDescriptors(Dog.prototype);
  });

  it('a wrapper beneath ours is back after removal', () => {
    wrap();
    const foreign = Dog.prototype.bark;
    const handle = Dog.after('bark', note('ours'));
    expect(barking()).to.equal('foreign bark ours');
    handle.remove();
    expect(Dog.prototype.bark).to.equal(foreign);
    shimmer.unwrap(Dog.prototype, 'bark');
    expectPristine();
  });

  it('ours becomes a pass-through under a foreign wrapper', () => {
    const [first, second] = [Dog.after('bark', note('one')), Dog.after('bark', note('two'))];
    const spy = sinon.spy(Dog.prototype, 'bark');
    first.remove();
    expect(barking()).to.equal('bark two');
    second.remove();
    expect(barking()).to.equal('bark');
    expect([Dog.prototype.bark, spy.callCount]).to.eql([spy, 2]);
    expect('__after_do_orig_bark' in dog).to.equal(false);
  });

  it('a pass-through that is uncovered again is reused, and then comes off', () => {
    const handle = Dog.after('bark', note('old'));
    wrap();
    handle.remove();
    shimmer.unwrap(Dog.prototype, 'bark');
    Dog.after('bark', note('new'));
    expect(barking()).to.equal('bark new');
    Dog.removeAllCallbacks();
    expectPristine();
  });

  it('a registration over a foreign wrapper wraps it, and every callback runs once', () => {
    Dog.before('bark', note('one'));
    wrap();
    const foreign = Dog.prototype.bark;
    Dog.before('bark', note('two'));
    expect(barking()).to.equal('one two foreign bark');
    expect(barking(() => dog.__after_do_orig_bark())).to.equal('bark');
    Dog.removeAllCallbacks();
    expect([Dog.prototype.bark, barking()]).to.eql([foreign, 'foreign bark']);
    Dog.before('bark', note('three'));
    expect(barking()).to.equal('three foreign bark');
  });

  it('a registration over a replacement wraps it, and the callbacks survive its restore', () => {
    Dog.after('bark', note('one'));
    const stub = sinon.stub(Dog.prototype, 'bark').callsFake(note('stub'));
    Dog.after('bark', note('two'));
    expect(barking()).to.equal('stub one two');
    expect(Dog.prototype.bark.callCount).to.equal(1);
    stub.restore();
    expect(barking()).to.equal('bark one two');
    Dog.removeAllCallbacks();
    expectPristine();
  });

  it('an assignment over ours is never undone', () => {
    const handle = Dog.after('bark', note('ours'));
    const replacement = (Dog.prototype.bark = note('replacement'));
    handle.remove();
    expect(Dog.prototype.bark).to.equal(replacement);
  });

  it('a method that was deleted stays deleted', () => {
    const handle = Dog.after('bark', note('ours'));
    delete Dog.prototype.bark;
    handle.remove();
    expect(Reflect.ownKeys(Dog.prototype).filter((key) => /bark/.test(key))).to.eql([]);
  });

  it('an object frozen since is left with a pass-through', () => {
    const handle = Dog.after('bark', note('ours'));
    Object.freeze(Dog.prototype);
    handle.remove();
    expect(barking()).to.equal('bark');
  });

  it('recursion through a sandwiched wrapper runs the callbacks once per call', () => {
    Dog.prototype.count = function (n) {
      return n > 0 && this.count(n - 1);
    };
    Dog.before('count', (n) => log.push(`a${n}`));
    wrap('count');
    Dog.before('count', (n) => log.push(`b${n}`));
    expect(barking(() => dog.count(1))).to.equal('a1 b1 foreign a0 b0 foreign');
  });

  it('a sandwiched wrapper that calls on later doubles no callback, and skips no guard', async () => {
    let allowed = true;
    Dog.before('fetch', note('one'));
    provision(Dog, 'fetch', { with: () => allowed });
    const early = Dog.prototype.fetch;
    shimmer.wrap(
      Dog.prototype,
      'fetch',
      (inner) =>
        async function (...args) {
          await nextTurn();
          return inner.apply(this, args);
        },
    );
    Dog.before('fetch', note('two'));
    expect(await Promise.all([dog.fetch(1), dog.fetch(2)])).to.eql([1, 2]);
    expect(log.join(' ')).to.equal('one two one two fetch fetch');
    allowed = false;
    expect(await early.call(dog, 3)).to.equal(false);
  });

  describe('a reference to the wrapper taken earlier', () => {
    it('follows additions and removals, through a time with none', () => {
      for (const method of ['bark', 'legacy']) {
        Dog.prototype.legacy = function () {
          log.push('bark');
        };
        const first = Dog.after(method, note('one'));
        const early = dog[method].bind(dog);
        const second = hook(Dog, method, { before: note('two') });
        expect(barking(early)).to.equal('two bark one');
        first.remove();
        expect(barking(early)).to.equal('two bark');
        second.remove();
        expect(barking(early)).to.equal('bark');
        Dog.after(method, note('three'));
        expect(barking(early)).to.equal('bark three');
      }
    });

    it('follows also when a foreign wrapper is sandwiched', () => {
      Dog.after('bark', note('one'));
      const early = dog.bark;
      wrap();
      Dog.after('bark', note('two'));
      dog.bark();
      expect(barking(early)).to.equal('bark one two');
    });

    it('runs the callbacks once when its layer has been taken off', () => {
      Dog.after('bark', note('one'));
      const spy = sinon.spy(Dog.prototype, 'bark');
      Dog.after('bark', note('two'));
      const early = dog.bark;
      spy.restore();
      Dog.after('bark', note('three'));
      expect(barking(early)).to.equal('bark one two three');
    });
  });

  describe('a second copy of this package', () => {
    let other;
    before(() => (other = secondCopy()));

    it('is no name clash, and takes our singletons', () => {
      expect(other.AfterDo).not.to.equal(AfterDo);
      other.AfterDo.extend(Dog);
      other.hook(AfterDo.singleton(Dog), 'create', { after: note('other') });
      expect(barking(() => Dog.create())).to.equal('other');
    });

    it('takes turns with ours, and every callback runs once', () => {
      const handles = [AfterDo, other.AfterDo, AfterDo, other.AfterDo].map((copy, index) =>
        copy.of(Dog).after('bark', note(index)),
      );
      dog.bark();
      expect(log).to.have.members(['bark', 0, 1, 2, 3]);
      expect(barking(() => dog.__after_do_orig_bark())).to.equal('bark');
      for (const handle of handles) handle.remove();
      expect(barking()).to.equal('bark');
    });

    it('comes off without a trace in the reverse order', () => {
      const handles = [AfterDo, other.AfterDo].map((copy) => copy.of(Dog).after('bark', note(1)));
      for (const handle of handles.reverse()) handle.remove();
      expectPristine();
    });

    it('does not wrap our errors again', () => {
      Dog.before('bark', throwing('boom'));
      other.AfterDo.of(Dog).before('walk', () => dog.bark());
      expect(thrownBy(() => dog.walk()))
        .to.be.instanceOf(CallbackError)
        .and.include({ cause: 'boom' });
    });
  });
});

describe('a hook on an instance whose prototype has a stub', () => {
  afterEach(() => sinon.restore());

  function hookedUnder(stub) {
    class Api {
      get() {
        return 'real';
      }
    }
    const [api, real] = [new Api(), Api.prototype.get];
    stub(Api.prototype);
    AfterDo.of(api).before('get', () => {});
    return [api, () => (Api.prototype.get = real)];
  }

  it("lets sinon stub the instance once the prototype's stub is restored", () => {
    const [api] = hookedUnder((prototype) => sinon.stub(prototype, 'get'));
    api.get();
    expect(api.get.callCount).to.equal(1);
    sinon.restore();
    expect(['restore' in api.get, Object.keys(api.get)]).to.eql([false, []]);
    sinon.stub(api, 'get').returns('again');
    expect(api.get()).to.equal('again');
  });

  for (const [kind, make] of Object.entries({
    'a function': () => function () {},
    'a method': () => ({ get() {} }).get,
    'an async function': () => async function () {},
  })) {
    it(`shows the marks of ${kind} only while that is in place`, async () => {
      const marks = ['_isMockFunction', Symbol('spy'), 'calls'];
      const [api, restore] = hookedUnder((prototype) => {
        prototype.get = Object.defineProperty(make(), marks[1], { value: true });
        prototype.get._isMockFunction = prototype.get.calls = true;
      });
      expect(marks.map((mark) => api.get[mark])).to.eql([true, true, true]);
      restore();
      api.get.calls = 'own';
      expect(marks.map((mark) => api.get[mark])).to.eql([undefined, undefined, 'own']);
      expect([await api.get.call(api), Object.getPrototypeOf(api).get.calls]).to.eql([
        'real',
        undefined,
      ]);
    });
  }
});
