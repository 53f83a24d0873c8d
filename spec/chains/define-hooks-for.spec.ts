import { expect } from 'chai';
import { NonExistingMethodError, provision } from '../../lib';
import { Callbacks, HALT } from '../../lib/callbacks';
import { nextTurn, recorder, thisLine, throwing, thrownBy } from '../support';

describe('defineHooksFor', () => {
  let log, note, Job;

  beforeEach(() => {
    ({ log, note } = recorder());
    Job = Callbacks.extend(
      class Job {
        action = 'index';
        process(...args) {
          log.push('process');
          if (args[0] instanceof Error) throw args[0];
          return args;
        }
        async send() {
          log.push('send');
        }
        audit() {
          log.push('audit');
        }
      },
    );
  });

  it('runs a chain around the method, with the afters in the order added', () => {
    expect(Job.defineHooksFor('process', { name: 'action' })).to.equal(Job);
    Job.afterAction(note('a1'), note('a2'));
    Job.aroundAction((_, proceed) => (log.push('('), proceed(), log.push(')')));
    Job.beforeAction(note('b1'));
    Job.afterAction(note('a3'));
    expect([new Job().process(1, 2), log.join(' ')]).to.eql([[1, 2], '( b1 process ) a1 a2 a3']);
  });

  it('names the chain after the method by default, and honours prepend', () => {
    Job.defineHooksFor('process').afterProcess(note('second'));
    Job.afterProcess(note('first'), { prepend: true });
    Job.setCallback('process', note('before'));
    new Job().process();
    expect(log).to.eql(['before', 'process', 'first', 'second']);
  });

  it('returns false on a halt, and takes the options of a chain', () => {
    Job.defineHooksFor('process', { skipAfterIfHalted: true }).beforeProcess(() => HALT);
    Job.afterProcess('audit');
    expect([new Job().process(), log]).to.eql([false, []]);
  });

  it("leaves the method's errors alone, and wraps a callback's once", () => {
    const own = new Error('own');
    Job.defineHooksFor('process');
    expect(thrownBy(() => new Job().process(own))).to.equal(own);
    const line = thisLine() + 1;
    Job.beforeProcess(throwing(0));
    const error = thrownBy(() => new Job().process(1));
    expect([error.cause, error.location.line, error.args]).to.eql([0, line, [1]]);
  });

  it('awaits callbacks for an async method, or with async: true', async () => {
    Job.defineHooksFor('send').beforeSend(() => nextTurn().then(note('before')));
    Job.defineHooksFor('process', { async: true }).beforeProcess(async () => HALT);
    await new Job().send();
    expect([await new Job().process(), log]).to.eql([false, ['before', 'send']]);
  });

  it("gives subclasses their own callbacks and the parent's later ones", () => {
    class Mail extends Job.defineHooksFor('process') {}
    Mail.beforeProcess(note('mail'));
    Job.beforeProcess(note('job'));
    new Mail().process();
    new Job().process();
    expect(log).to.eql(['mail', 'job', 'process', 'job', 'process']);
  });

  it('runs no callback when a guard denies', () => {
    provision(Job, 'process', { with: () => false });
    Job.defineHooksFor('process').beforeProcess('audit');
    expect([new Job().process(), log]).to.eql([false, []]);
  });

  it('refuses a second definition, a missing method and a taken name', () => {
    const { send } = Job.prototype;
    Job.defineHooksFor('process');
    Job.afterSend = () => {};
    expect(() => Job.defineHooksFor('process', { name: 'other' })).to.throw(
      TypeError,
      "the chain 'process'",
    );
    expect(() => Job.defineHooksFor('send', { name: 'process' })).to.throw(
      TypeError,
      "the chain 'process'",
    );
    expect(() => Job.defineHooksFor('proces')).to.throw(
      NonExistingMethodError,
      "Did you mean 'process'",
    );
    expect(() => Job.defineHooksFor('send')).to.throw(TypeError, "'afterSend'");
    expect(() => Job.defineHooksFor(Symbol())).to.throw(TypeError, "the option 'name'");
    expect([Job.prototype.send, 'beforeSend' in Job]).to.eql([send, false]);
  });

  it('refuses the same callback with the same options, and keeps it with others', () => {
    Job.defineHooksFor('process').beforeProcess('audit', { if: [true] });
    expect(() => Job.beforeProcess(note(1), 'audit', { if: [true] })).to.throw(
      TypeError,
      "already has the callback 'audit'",
    );
    expect(() => Job.afterProcess('audit', 'audit')).to.throw(TypeError, 'already has');
    Job.beforeProcess('audit');
    Job.afterProcess('audit');
    new Job().process();
    expect(log).to.eql(['audit', 'audit', 'process', 'audit']);
  });

  describe('with setCallbackOptions', () => {
    const only = (actions, job) => actions.includes(job.action);

    it('gains a condition that subclasses inherit and parents do not', () => {
      class Child extends Job.defineHooksFor('process') {}
      class Grandchild extends Child {}
      Grandchild.beforeProcess(note('always'));
      expect(Child.setCallbackOptions({ only })).to.equal(Child);
      Grandchild.beforeProcess(note('index'), { only: ['index'] });
      Grandchild.beforeProcess(note('show'), { only: ['show'] });
      Grandchild.beforeProcess(note('never'), { only: ['index'], if: false });
      new Grandchild().process();
      expect(log).to.eql(['always', 'index', 'process']);
      expect(() => Job.beforeProcess('audit', { only: [] })).to.throw(
        TypeError,
        "no option 'only'",
      );
    });

    it('refuses what is no function, and the name of a shared option', () => {
      expect(() => Job.setCallbackOptions({ only: true })).to.throw(
        TypeError,
        'must be a function',
      );
      expect(() => Job.setCallbackOptions()).to.throw(TypeError, 'as an object');
      expect(() => Job.setCallbackOptions({ only, if: only })).to.throw(
        TypeError,
        "'if' is built in",
      );
    });
  });
});
