import { expect } from 'chai';
import { AfterDo, hook, provision } from '../../lib';
import * as decorators from '../../lib/decorators';
import { nextTurn, recorder, rejectionOf, unhandledDuring } from '../support';

describe("with another patcher's function between two of our wrappers", () => {
  let log, note, api, early;

  const wrap = (make) => (api.read = make(api.read));
  const guard = (name, allows = (_) => true) =>
    provision(api, 'read', { with: (_, path) => (log.push(`${name} ${path}`), allows(path)) });

  /** A guard and a before beneath the wrapper, and a guard above it. */
  function sandwich(make, read = (path) => `read ${path}`) {
    api = { read };
    guard('inner', (path) => path !== '..');
    AfterDo.of(api).before('read', note('before'));
    early = api.read;
    wrap(make);
    guard('outer');
  }

  const WRAPPERS = {
    'at once': (change) => (inner) =>
      function (path) {
        return inner.call(this, change(path));
      },
    'after an await': (change) => (inner) =>
      async function (path) {
        await nextTurn();
        return inner.call(this, change(path));
      },
  };
  const same = (path) => path;

  beforeEach(() => ({ log, note } = recorder()));

  for (const [when, wrapper] of Object.entries(WRAPPERS)) {
    for (const top of ['ours', 'a further one']) {
      describe(`that calls on ${when}, with ${top} on top`, () => {
        function setUp(change) {
          sandwich(wrapper(change));
          if (top !== 'ours') wrap(WRAPPERS['at once'](same));
        }

        it('every guard and callback runs once if the call is unchanged', async () => {
          setUp(same);
          expect(await Promise.all([api.read('a'), api.read('a')])).to.eql(['read a', 'read a']);
          expect(log.join()).to.equal('inner a,outer a,before,inner a,outer a,before');
        });

        it('the guards beneath it are asked again about a changed argument', async () => {
          setUp(decodeURIComponent);
          expect(await api.read('%2e%2e')).to.equal(false);
          expect(log.join()).to.equal('inner %2e%2e,outer %2e%2e,before,inner ..');
        });

        it('a reference taken early runs everything, also after normal calls', async () => {
          setUp(same);
          await api.read('a');
          log.length = 0;
          await early.call(api, 'a');
          expect(log.join()).to.equal('inner a,outer a,before');
        });
      });
    }
  }

  it('the guards beneath it are asked again about another receiver or count', () => {
    for (const call of [(inner) => inner.call({}, 'a'), (inner) => inner.call(api, 'a', 'b')]) {
      sandwich((inner) => () => call(inner));
      log.length = 0;
      api.read('a');
      expect(log.join()).to.equal('inner a,outer a,before,inner a');
    }
  });

  it('an early reference to an async method keeps its before, also during a normal call', async () => {
    sandwich(WRAPPERS['at once'](same), async (path) => nextTurn(path));
    await Promise.all([api.read('a'), early.call(api, 'a')]);
    await early.call(api, 'a');
    expect(log.filter((entry) => entry === 'before')).to.have.length(3);
  });

  it('a call that it makes from a timer, or retries, runs guards again and nothing else', async () => {
    const fromTimer = (inner) => (path) => void setImmediate(() => inner.call(api, path));
    const retrying = (inner) => async (path) => (
      await inner.call(api, path),
      inner.call(api, path)
    );
    for (const [make, again] of [
      [fromTimer, 'inner a,outer a'],
      [retrying, 'inner a'],
    ]) {
      sandwich(make);
      log.length = 0;
      await api.read('a');
      await nextTurn();
      expect(log.join()).to.equal(`inner a,outer a,before,${again}`);
    }
  });

  it('a stub that never called on costs no callbacks once it is restored', () => {
    sandwich(() => () => 'stub');
    api.read('a');
    api.read = early;
    log.length = 0;
    api.read('b');
    expect(log.join()).to.equal('inner b,outer b,before');
  });

  it("its promise's rejection reaches the caller, or goes unhandled once", async () => {
    sandwich(() => () => Promise.reject('refused'));
    expect(await rejectionOf(api.read('a'))).to.equal('refused');
    expect(await unhandledDuring(() => void api.read('a'))).to.eql(['refused']);
  });

  it('thousands of overlapping calls run their callbacks once each', async () => {
    const turns = [nextTurn().then(nextTurn), nextTurn(), null];
    sandwich((inner) => async (n) => (await turns[n % 3], inner.call(api, n)));
    await Promise.all(Array.from({ length: 3000 }, (_, n) => api.read(n)));
    expect(log.filter((entry) => entry === 'before')).to.have.length(3000);
  });

  it("an experimental decorator's guard beneath it is asked again too", () => {
    api = { read: (path) => path };
    const decoding = (_, __, { value }) => ({
      value: WRAPPERS['at once'](decodeURIComponent)(value),
    });
    const stack = [
      decorators.provision({ with: (_, path) => path !== '..' }),
      decoding,
      decorators.before(note('before')),
    ];
    let descriptor = Object.getOwnPropertyDescriptor(api, 'read');
    for (const decorate of stack) descriptor = decorate(api, 'read', descriptor);
    expect([api.read('%2e%2e'), log]).to.eql([false, ['before']]);
  });

  it('a promise passes as it is where no wrapper of ours can be beneath', () => {
    const promise = Promise.resolve();
    api = { read() {} };
    hook(api, 'read', { before() {} }).remove();
    api.read = () => promise;
    hook(api, 'read', { before() {} });
    expect(api.read()).to.equal(promise);
  });
});
