// What a trace needs on a live server: low cost, no harm, and a view of calls that hang.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { context, SpanStatusCode } from '@opentelemetry/api';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { expect } from 'chai';
import sinon from 'sinon';
import { hook, listCallbacks } from '../../lib';
import { trace as traceAny } from '../../lib/trace';
import {
  isCollected,
  nextTurn,
  outputOf,
  rejectionOf,
  ROOT,
  run,
  thisLine,
  throwing,
  thrownBy,
} from '../support';
import { printed } from './support';

describe('a trace on a live server', () => {
  let api, records, handles;
  const log = (record) => records.push(record);
  const trace = (...args) => handles[handles.push(traceAny(...args)) - 1];

  beforeEach(() => {
    [records, handles] = [[], []];
    api = {
      echo: (value) => value,
      run: (work) => work(),
      async wait(promise) {
        api.echo(1);
        await promise;
        return api.echo(2);
      },
    };
  });
  afterEach(() => {
    for (const handle of handles) handle.remove();
    sinon.restore();
  });

  describe('looks at no value', () => {
    it('of a call that is not logged', async () => {
      const redact = sinon.spy();
      trace(api, { slowerThanMs: 1e9, redact, log });
      trace(api, { slowerThanMs: 1e9, redact });
      trace(api, { if: false, redact, log });
      expect(await printed(() => api.wait({ rows: [1] }))).to.eql([]);
      expect([redact.callCount, records]).to.eql([0, []]);
    });

    it('with values: false, and still tells a failure', async () => {
      const redact = sinon.spy();
      trace(api, { values: false, redact });
      trace(api, { values: false, redact, log });
      const lines = await printed(() => (api.echo(1), thrownBy(() => api.run(throwing(2)))));
      expect([lines, redact.callCount]).to.eql([['Object.echo(…) → …', 'Object.run(…) ✗ …'], 0]);
      expect(records.map(({ args, result, error }) => [args, result, error])).to.eql([
        [[], undefined, undefined],
        [[], undefined, '[redacted]'],
      ]);
    });
  });

  it('prints the arguments of a slow call, and keeps none of a fast one', async () => {
    trace(api, 'wait', { slowerThanMs: 1 });
    expect(await printed(() => api.wait(sleep(10)))).to.eql(['Object.wait([Promise]) → 2']);
    trace(api, 'run', { slowerThanMs: 1e9 });
    let timer;
    const ref = new WeakRef(() => (timer = setTimeout(Date.now, 1e5)));
    api.run(ref.deref());
    expect(await isCollected(ref)).to.equal(true);
    clearTimeout(timer);
  });

  it('takes if, unless and signal, and does not trace its conditions', () => {
    const controller = new AbortController();
    const options = {
      if: (call) => api.echo(call.args[0] > 0),
      unless: 'isQuiet',
      signal: controller.signal,
    };
    const tracing = trace(Object.assign(api, { isQuiet: false }), 'echo', { log, ...options });
    for (const value of [0, 1]) api.echo(value);
    api.isQuiet = true;
    api.echo(2);
    controller.abort();
    expect([records.map(({ result }) => result), tracing.active]).to.eql([[1], false]);
  });

  it('runs calls deeper than maxDepth untraced', () => {
    trace(api, { log, maxDepth: 1 });
    expect(api.run(() => api.run(() => api.run(() => api.echo(7))))).to.equal(7);
    expect(records.map(({ depth }) => depth)).to.eql([1, 0]);
  });

  it('counts a call once, however often or late an outer around proceeds', async () => {
    hook(api, 'echo', { around: (_, proceed) => (proceed(), proceed()) });
    hook(api, 'run', { around: (_, proceed) => void setImmediate(() => proceed()) });
    const tracing = trace(api, { log });
    api.echo(1);
    api.run(() => {});
    await nextTurn();
    expect([records.length, tracing.pending()]).to.eql([1, []]);
  });

  it("is listed at the user's line", () => {
    using _ = traceAny(api, 'echo');
    expect(listCallbacks(api)[0].location).to.include({ file: __filename, line: thisLine() - 1 });
  });

  it('follows hasColors on a terminal', async () => {
    trace(api);
    sinon.stub(process, 'env').value({});
    expect(
      await printed(
        () => api.echo(1),
        true,
        () => false,
      ),
    ).to.eql(['Object.echo(1) → 1']);
    expect(
      (
        await printed(
          () => api.echo(1),
          true,
          () => true,
        )
      )[0],
    ).to.include('\x1b[');
  });

  describe('keeps the stack', () => {
    it('deep enough for recursion of 1,000', () => {
      api.depth = (n) => (n === 0 ? 0 : 1 + api.depth(n - 1));
      trace(api, { log });
      expect([api.depth(1000), records.length]).to.eql([1000, 1001]);
    });

    it('short enough to show the caller within ten frames', async () => {
      sinon.stub(Error, 'stackTraceLimit').value(10);
      const stacks = Object.create({
        plain: () => new Error().stack,
        later: async () => new Error().stack,
      });
      trace(stacks, { log, if: true });
      for (const name of ['plain', 'later']) {
        const theCaller = () => stacks[name]();
        expect(await theCaller()).to.include('theCaller');
      }
    });

    it("from overflowing into the program's result, and goes on afterwards", async () => {
      const output = await outputOf(`
        const { trace } = require('after-do/trace');
        const own = new Error('own');
        const api = {
          dive() { try { return api.dive(); } catch (error) { if (error instanceof RangeError) return 'bottom'; throw error; } },
          fail() { try { api.fail(); } catch (error) { throw error instanceof RangeError ? own : error; } },
          echo: (value) => value,
        };
        let last;
        const tracing = trace(api, { log: (record) => (last = record) });
        const result = api.dive();
        try { api.fail(); } catch (error) { console.log(result, error === own); }
        api.echo(1);
        console.log(last.method, last.depth, tracing.pending().length);`);
      expect(output).to.equal('bottom true\necho 0 0');
    });

    it('from costing a call that has run its result or error, however little is left', async () => {
      const output = await outputOf(`
        const { trace } = require('after-do/trace');
        const own = new Error('own');
        let [ran, lost, delivered] = [false, 0, 0];
        process.removeAllListeners('warning');
        const api = { run(fails) { ran = true; if (fails) throw own; return own; } };
        trace(api, { log() {} });
        api.run(0);
        (function dive() {
          try { dive(); } catch {}
          for (let fails = 0; fails < 2; fails++) {
            let outcome;
            ran = false;
            try { outcome = api.run(fails); } catch (error) { outcome = error; }
            if (ran) outcome === own ? delivered++ : lost++;
          }
        })();
        console.log(lost, delivered > 1000);`);
      expect(output).to.equal('0 true');
    });
  });

  describe('shows unfinished calls', () => {
    it('in pending, oldest first', async () => {
      const tracing = trace(api, { log });
      let finish;
      const promise = new Promise((resolve) => (finish = resolve));
      const calls = [api.wait(sleep(1)), api.run(() => api.wait(promise))];
      await sleep(10);
      const [outer, inner, ...more] = tracing.pending();
      expect([inner, more]).to.eql([
        {
          label: 'Object.wait',
          method: 'wait',
          id: outer.id + 1,
          parentId: outer.id,
          durationMs: inner.durationMs,
        },
        [],
      ]);
      expect(inner.durationMs).to.be.above(5);
      finish();
      await Promise.all(calls);
      expect(tracing.pending()).to.eql([]);
    });

    it('in the tree at exit, and leaves no listener when removed', async () => {
      const source = `
        const { trace } = require('after-do/trace');
        const db = { query: (sql) => new Promise(() => {}), list: () => db.query('SELECT 1') };
        const before = process.listenerCount('exit');
        trace(db).remove();
        console.log(process.listenerCount('exit') - before);
        trace(db);
        db.list();`;
      const { stdout, stderr } = await run(process.execPath, ['--eval', source], { cwd: ROOT });
      expect([stdout, stderr.replace(/ +[\d.]+ ms/g, '')]).to.eql([
        '0\n',
        "Object.list()\n│ Object.query('SELECT 1') … unfinished at exit\n└ … unfinished at exit\n",
      ]);
    });
  });

  it('numbers overlapping root calls that read the same', async () => {
    trace(api);
    const lines = await printed(async () => {
      await Promise.all([api.wait(nextTurn()), api.wait(nextTurn())]);
      await api.wait(nextTurn());
    });
    expect(lines.filter((line) => line.startsWith('Object')).map((line) => line.slice(22))).to.eql([
      '',
      ' #2',
      ' #1 continued',
      ' #2 continued',
      '',
    ]);
  });

  it('lets the program go on when stderr closes', async () => {
    const source = `
      const api = { work() {} };
      require('after-do/trace').trace(api);
      let rounds = 0;
      const timer = setInterval(() => {
        api.work();
        api.work();
        if (++rounds === 100) clearInterval(timer), console.error('own'), console.log('done');
      }, 1);`;
    const child = spawn(process.execPath, ['--eval', source], { cwd: ROOT });
    child.stderr.destroy();
    const [[output], [code]] = await Promise.all([
      once(child.stdout, 'data'),
      once(child, 'close'),
    ]);
    expect([`${output}`, code]).to.eql(['done\n', 0]);
  });

  it('measures real time under fake timers, and switches async tracking off with the last trace', async () => {
    // From Node 24 on, AsyncLocalStorage tracks no promises, unless it is told to work as before.
    const flags = ['--no-async-context-frame'].filter((flag) =>
      process.allowedNodeEnvironmentFlags.has(flag),
    );
    const output = await outputOf(
      `
      const clock = require('sinon').useFakeTimers({ toFake: ['performance', 'hrtime', 'Date'] });
      const { trace } = require('after-do/trace');
      const isTracking = () => Object.getOwnPropertySymbols(Promise.resolve()).length > 0;
      const api = { slow: () => new Promise((resolve) => setTimeout(resolve, 30)) };
      const log = ({ durationMs }) => console.log(durationMs > 20);
      const traces = [trace(api, { log }), trace(api, { log() {} })];
      const call = api.slow();
      traces.pop().remove();
      console.log(isTracking());
      traces.pop().remove();
      call.then(() => setImmediate(() => console.log(isTracking())));`,
      { flags },
    );
    expect(output).to.equal('true\ntrue\nfalse');
  });

  describe('with a tracer', () => {
    it('makes each call an active OpenTelemetry span, in place of the tree', async () => {
      const exporter = new InMemorySpanExporter();
      const provider = new NodeTracerProvider({
        spanProcessors: [new SimpleSpanProcessor(exporter)],
      });
      provider.register({ propagator: null });
      try {
        trace(api, { tracer: provider.getTracer('spec') });
        const failure = new Error('sent Bearer abc');
        const lines = await printed(async () => {
          expect(await rejectionOf(api.wait(Promise.reject(failure)))).to.equal(failure);
          expect(thrownBy(() => api.run(throwing(failure)))).to.equal(failure);
        });
        const [inner, outer] = exporter.getFinishedSpans();
        expect([lines, inner.name, inner.status.code, inner.parentSpanContext.spanId]).to.eql([
          [],
          'Object.echo',
          SpanStatusCode.UNSET,
          outer.spanContext().spanId,
        ]);
        expect([outer.attributes, outer.status]).to.eql([
          { 'code.function.name': 'Object.wait', 'error.type': 'Error' },
          { code: SpanStatusCode.ERROR, message: 'Error: sent Bearer [redacted]' },
        ]);
      } finally {
        context.disable();
      }
    });

    it('runs the method once, whatever the tracer does', () => {
      sinon.stub(process, 'emitWarning');
      const broken = { setStatus: throwing(0), end: throwing(0) };
      const ways = [
        throwing(0),
        () => {},
        (_, __, work) => (work(broken), work(broken), throwing(0)()),
      ];
      for (const startActiveSpan of ways) trace(api, 'run', { tracer: { startActiveSpan } });
      const work = sinon.stub().returns('ran');
      expect([api.run(work), work.callCount]).to.eql(['ran', 1]);
    });
  });

  it('refuses bad values for its options', () => {
    for (const options of [
      { tracer: {} },
      { maxDepth: 1.5 },
      { alsoRedact: 'pin' },
      { values: 0 },
    ]) {
      expect(() => trace(api, options)).to.throw(TypeError, `'${Object.keys(options)}'`);
    }
  });
});
