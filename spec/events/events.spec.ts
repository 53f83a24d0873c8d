import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import sinon from 'sinon';
import { Attachable } from '../../lib/events';
import {
  isCollected,
  nextTurn,
  recorder,
  thisLine,
  throwing,
  thrownBy,
  unhandledDuring,
} from '../support';

describe('events', () => {
  let log, note, Door, Gate, door;

  function heard(trigger) {
    log.length = 0;
    trigger();
    return log.join(' ');
  }

  beforeEach(() => {
    ({ log, note } = recorder());
    Door = Attachable.extend(class Door {});
    Gate = class Gate extends Door {};
    door = new Door();
  });

  describe("an instance's trigger", () => {
    it("runs its classes' callbacks and its own, in the order attached", () => {
      const gate = new Gate();
      gate.on('open', note('own'));
      Gate.on('open', note('Gate'));
      gate.trigger('open');
      Door.on('open', note('Door'));
      gate.on('open', note('first'), { prepend: true });
      gate.on('close', note('close'));
      new Gate().on('open', note('other'));
      expect(heard(() => gate.trigger('open'))).to.equal('first own Gate Door');
      expect(heard(() => ['close', 'open', 'close'].map((event) => door.trigger(event)))).to.equal(
        'Door',
      );
    });

    for (const options of [{}, { if: true }]) {
      describe(`with the options ${JSON.stringify(options)}`, () => {
        it('passes the arguments, with the instance as this', () => {
          const [spy, event] = [sinon.spy(), Symbol('open')];
          Door.on(event, spy, options);
          door.on(event, spy, options);
          door.trigger(event, 1, 2);
          expect([spy.args, spy.alwaysCalledOn(door)]).to.eql([
            [
              [1, 2],
              [1, 2],
            ],
            true,
          ]);
        });

        it('runs every callback, and returns whether all were truthy', () => {
          expect(door.trigger('open')).to.equal(true);
          door.on('open', (first) => first, options);
          door.on('open', (_, second) => log.push(second) && second, options);
          door.on('open', () => false, { if: false });
          expect(
            [
              [1, {}],
              [0, 1],
              [1, ''],
            ].map((args) => door.trigger('open', ...args)),
          ).to.eql([true, false, false]);
          expect(log).to.have.length(3);
        });

        it('takes no promise as a yes, and surfaces its rejection', async () => {
          door.on('open', () => Promise.reject(0), options);
          const [reason] = await unhandledDuring(() =>
            expect(door.trigger('open')).to.equal(false),
          );
          expect(reason).to.include({ name: 'CallbackError', cause: 0 });
        });

        it('wraps an error, or hands it to the errors option and goes on', () => {
          door.on('open', throwing(1), { ...options, errors: ({ cause }) => log.push(cause) });
          expect([door.trigger('open'), log]).to.eql([true, [1]]);
          const line = thisLine() + 1;
          Door.on('open', throwing(2), options);
          const { message } = thrownBy(() => door.trigger('open'));
          expect(message).to.include(
            `event callback of Door#open, registered at ${__filename}:${line},`,
          );
          expect(thrownBy(() => Door.trigger('open')).message).to.include('Door.open');
        });
      });
    }

    it('keeps the list that it started with', () => {
      door.onceOn('open', () => (door.off('open', old), door.on('open', note('new'))));
      const old = door.on('open', note('old'));
      expect([1, 2].map(() => heard(() => door.trigger('open')))).to.eql(['old', 'new']);
    });

    it('works for names that objects inherit, on a frozen instance, and leaves no enumerable key', () => {
      const frozen = Object.freeze(new Door());
      for (const instance of [door, frozen]) {
        instance.on('__proto__', note(1));
        instance.on('__proto__', note(2));
        expect(
          heard(() => ['constructor', '__proto__'].map((event) => instance.trigger(event))),
        ).to.equal('1 2');
      }
      expect([heard(() => new Door().trigger('__proto__')), { ...door }]).to.eql(['', {}]);
    });
  });

  describe("a class's trigger", () => {
    it("runs its own and its parents' callbacks, and those of its live instances", () => {
      const gate = new Gate();
      const tell = (name) =>
        function (...args) {
          log.push([name, this, ...args]);
        };
      door.on('open', tell('door'));
      Door.prototype.on('open', tell('Door'));
      gate.on('open', tell('gate'));
      Gate.on('open', tell('Gate'));
      Door.trigger('open', 1);
      expect(log.splice(0)).to.eql([
        ['door', door, 1],
        ['Door', Door, 1],
        ['gate', gate, 1],
      ]);
      Gate.triggerWith('context', 'open');
      expect(log).to.eql([
        ['Door', 'context'],
        ['gate', gate],
        ['Gate', 'context'],
      ]);
    });

    it('names the right receiver when a callback rejects after later ones have run', async () => {
      door.on('open', () => Promise.reject(0), { errors: ({ target }) => log.push(target) });
      Door.on('open', () => {});
      Door.trigger('open');
      await nextTurn();
      expect(log).to.have.ordered.members([door]);
    });

    it('keeps no instance alive, though its callback refers to it', async () => {
      const ref = (() => {
        const instance = new Door();
        instance.on('open', () => log.push(instance));
        instance.trigger('close');
        return new WeakRef(instance);
      })();
      const kept = Array.from({ length: 40 }, () => new Door());
      for (const instance of kept) instance.on('open', note('kept'));
      expect(await isCollected(ref)).to.equal(true);
      Door.trigger('open');
      expect(log).to.eql(kept.map(() => 'kept'));
    });
  });

  it('onceOn runs once, also under recursion and across instances', () => {
    const handle = Door.onceOn('open', () => (log.push('once'), door.trigger('open')));
    expect([
      heard(() => [door, new Door()].map((one) => one.trigger('open'))),
      handle.active,
    ]).to.eql(['once', false]);
  });

  it('untilTrueOn detaches on a truthy value, also a promised one', async () => {
    door.untilTrueOn('open', (value) => (log.push(value), value));
    expect(heard(() => [0, 'yes', 'late'].map((value) => door.trigger('open', value)))).to.equal(
      '0 yes',
    );
    const handle = door.untilTrueOn('close', (promise) => promise, { errors() {} });
    for (const make of [
      () => Promise.resolve(0),
      () => Promise.reject(1),
      () => ({ then() {} }),
      () => Promise.resolve(1),
    ]) {
      expect(handle.active).to.equal(true);
      door.trigger('close', make());
      await nextTurn();
    }
    expect(handle.active).to.equal(false);
  });

  it('off takes a handle or a callback, for that receiver and event only', () => {
    const callback = note('callback');
    const [own, ofClass] = [door.on('open', note('own')), Door.on('open', note('class'))];
    door.on('open', callback);
    door.onceOn('open', callback);
    door.on('close', callback);
    for (const wanted of [own, callback, ofClass]) door.off('open', wanted);
    expect([heard(() => (door.trigger('open'), door.trigger('close'))), own.active]).to.eql([
      'class callback',
      false,
    ]);
    Door.off('open', ofClass);
    expect(heard(() => door.trigger('open'))).to.equal('');
  });

  it('refuses bad input', () => {
    const refused = (work, pattern) => expect(work).to.throw(TypeError, pattern);
    const { on, trigger } = door;
    refused(() => door.on(1, note(1)), 'a string or a symbol');
    refused(() => door.trigger(), 'a string or a symbol');
    refused(() => Door.trigger(), 'a string or a symbol');
    refused(() => door.on('open'), 'needs a callback');
    refused(() => door.on('open', note(1), { onse: true }), "Did you mean 'once'");
    refused(() => door.off('open'), 'a handle or a callback');
    refused(() => on('open', note(1)), 'without its receiver');
    refused(() => trigger('open'), 'without its receiver');
  });

  it("may be extended again, but never overwrites an EventEmitter's on", () => {
    Door.on('open', note('Door'));
    expect(heard(() => new (Attachable.extend(Gate))().trigger('open'))).to.equal('Door');
    class Socket extends EventEmitter {}
    expect(() => Attachable.extend(Socket)).to.throw(TypeError, "Socket already has a member 'on'");
    expect(['trigger' in Socket, 'trigger' in Socket.prototype]).to.eql([false, false]);
  });
});
