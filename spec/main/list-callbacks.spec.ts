import { expect } from 'chai';
import { AfterDo, hook, listCallbacks, provision } from '../../lib';
import { dogClass, thisLine } from '../support';

describe('listCallbacks', () => {
  let Dog, log;
  const named = (name) =>
    Object.defineProperty(
      (call, proceed) => (log.push(name), proceed?.call ? proceed() : true),
      'name',
      { value: name },
    );
  const names = (target) => listCallbacks(target).map(({ name }) => name);

  beforeEach(() => {
    Dog = dogClass();
    log = [];
  });

  it('gives method, phase, name and location', () => {
    const line = thisLine() + 1;
    hook(Dog, 'set age', { after: 'bark', before: () => {} });
    provision(Dog, 'walk', {
      with: class Leash {
        provision() {}
      },
    });
    const rows = listCallbacks(Dog).map(({ location, ...row }) => ({
      ...row,
      line: location.line,
    }));
    expect(rows).to.eql([
      { method: 'set age', phase: 'before', name: 'before', line },
      { method: 'set age', phase: 'after', name: 'bark', line },
      { method: 'walk', phase: 'guard', name: 'Leash', line: rows[2].line },
    ]);
    expect(listCallbacks(Dog)[2].location.file).to.equal(__filename);
    expect(rows[2].line).to.equal(line + 1);
  });

  it('lists inherited callbacks in the order in which they run', () => {
    class Puppy extends Dog {}
    const puppy = new Puppy();
    for (const [owner, target] of Object.entries({ Puppy, puppy, Dog })) {
      for (const phase of ['finally', 'after', 'around', 'before']) {
        hook(target, 'bark', { [phase]: named(`${owner} ${phase}`) });
      }
      provision(target, 'bark', { with: named(`${owner} guard`) });
      AfterDo.of(target).before('bark', named(`${owner} first`), { prepend: true });
    }
    puppy.bark();
    expect(names(puppy)).to.eql(log).and.have.length(18);
    expect(names(Dog)).to.eql(log.filter((name) => name.startsWith('Dog')));
  });

  it("leaves out a parent's callbacks on an overridden method, hooked or not", () => {
    class Quiet extends Dog {
      bark() {}
      walk() {}
    }
    hook(Dog, ['bark', 'walk', 'echo'], { before: named('dog') });
    hook(Quiet, 'walk', { before: named('quiet') });
    expect(listCallbacks(Quiet).map(({ method, name }) => `${method} ${name}`)).to.eql([
      'walk quiet',
      'echo dog',
    ]);
  });

  it('keeps statics apart, and forgets what was removed', () => {
    AfterDo.singleton(Dog).after('create', named('static'));
    hook(Dog, 'bark', { before: named('gone') }).remove();
    expect([names(Dog), names(AfterDo.singleton(Dog))]).to.eql([[], ['static']]);
    expect(() => listCallbacks('Dog')).to.throw(TypeError, 'a class or an object');
  });
});
