import { expect } from 'chai';
import { AfterDo } from '../../lib';
import { dogClass, recorder, rejectionOf, throwing } from '../support';

describe('inheritance', () => {
  let log, note, Dog, Puppy;

  beforeEach(() => {
    ({ log, note } = recorder());
    Dog = AfterDo.extend(dogClass(log));
    Puppy = class extends Dog {};
  });

  it("wraps the child's callbacks around the parent's, whichever came first", () => {
    Puppy.before('bark', note('puppy in'));
    Dog.before('bark', note('dog in'));
    Dog.after('bark', note('dog out'));
    Puppy.after('bark', note('puppy out'));
    new Puppy().bark();
    expect(log).to.eql(['puppy in', 'dog in', 'bark', 'dog out', 'puppy out']);
  });

  it("runs a parent's callbacks exactly when its method runs", () => {
    class Quiet extends Dog {
      bark() {}
    }
    class Loud extends Dog {
      bark() {
        return super.bark() + super.bark();
      }
    }
    Dog.after('bark', note('dog'));
    Loud.after('bark', note('loud'));
    new Quiet().bark();
    new Loud().bark();
    expect(log).to.eql(['bark', 'dog', 'bark', 'dog', 'loud']);
  });

  it('never leaks to the parent or a sibling', () => {
    Puppy.after('bark', note('puppy'));
    new Dog().bark();
    new (class extends Dog {})().bark();
    expect(log).to.eql(['bark', 'bark']);
  });

  it('calls the inherited method as it is at call time', () => {
    Puppy.after('bark', note('puppy'));
    Dog.prototype.bark = note('replaced');
    new Puppy().bark();
    expect(log).to.eql(['replaced', 'puppy']);
  });

  it('stays async when an inherited async method is replaced by a plain one', async () => {
    const error = new Error('sync');
    Puppy.after('fetch', note('puppy'));
    Dog.prototype.fetch = () => 'plain';
    expect(await new Puppy().fetch().then((value) => value)).to.equal('plain');
    Dog.prototype.fetch = throwing(error);
    expect(await rejectionOf(new Puppy().fetch())).to.equal(error);
    expect(log).to.eql(['puppy']);
  });

  it('inherits again after removal, time after time', () => {
    for (let round = 0; round < 3; round++) {
      Puppy.after('bark', 'set age', note('puppy')).remove();
      expect(Reflect.ownKeys(Puppy.prototype)).to.eql(['constructor']);
    }
  });

  it("keeps what is put on a child's wrapper away from the parent's method", () => {
    const handle = Puppy.after('bark', note('puppy'));
    Puppy.prototype.bark.tag = 'puppy';
    handle.remove();
    expect(Dog.prototype.bark).not.to.have.property('tag');
  });

  it('treats an object in the prototype chain as a parent', () => {
    const swimming = { swim: note('swim') };
    class Duck {}
    Object.setPrototypeOf(Duck.prototype, swimming);
    AfterDo.of(swimming).after('swim', note('mixin'));
    AfterDo.of(Duck).after('swim', note('duck'));
    new Duck().swim();
    expect(log).to.eql(['swim', 'mixin', 'duck']);
    expect(Object.keys(Duck.prototype), 'enumerable, as it was inherited').to.eql(['swim']);
  });

  it("treats a class factory's result as a parent", () => {
    const Swimming = ((Base) =>
      class extends Base {
        swim() {}
      })(Dog);
    Swimming.after('swim', 'bark', note('mixin'));
    const duck = new (class extends Swimming {})();
    duck.swim();
    duck.bark();
    expect(log).to.eql(['mixin', 'bark', 'mixin']);
  });

  describe('of accessors', () => {
    it('keeps the other half working, on the right receiver', () => {
      Puppy.after('set age', (age) => log.push(age));
      Dog.after('get age', note('read'));
      const puppy = new Puppy();
      puppy.age = 1;
      expect([puppy.age, new Dog().years]).to.eql([1, 3]);
      expect(log).to.eql([1, 'read']);
    });

    it('inherits again only when both halves are free', () => {
      const getter = Puppy.after('get age', note('read'));
      const setter = Puppy.after('set age', note('written'));
      const puppy = new Puppy();
      getter.remove();
      puppy.age++;
      setter.remove();
      expect([log, puppy.age]).to.eql([['written'], 4]);
      expect(Reflect.ownKeys(Puppy.prototype)).to.eql(['constructor']);
    });

    it('keeps a read-only accessor read-only', () => {
      const child = Object.create({
        get size() {
          return 1;
        },
      });
      const handle = AfterDo.of(child).after('get size', note('read'));
      expect([child.size, Reflect.set(child, 'size', 2)]).to.eql([1, false]);
      handle.remove();
      expect(Reflect.ownKeys(child)).to.eql([]);
    });
  });
});
