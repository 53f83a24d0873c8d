import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { AfterDo, hook } from '../../lib';
import { trace } from '../../lib/trace';
import { outputOf } from '../support';

describe("a trace's summary", () => {
  it('counts a recursion once, and calls that only overlap in full', async () => {
    const api = {
      down: (n) => (n ? api.step(n) : sleep(20)),
      step: async (n) => await api.down(n - 1),
      wait: () => sleep(20),
    };
    const traces = [trace(api, { log() {} }), trace(api, { log() {} })];
    await Promise.all([api.down(9), api.wait(), api.wait()]);
    for (const tracing of traces) {
      tracing.remove();
      const { 'Object.down': down, 'Object.wait': wait } = tracing.summary();
      expect([down.calls, down.totalMs]).to.eql([10, down.longestMs]);
      expect(wait.totalMs).to.be.above(wait.longestMs + 15);
    }
  });
});

describe("a trace of one of Node's modules", () => {
  it('labels its functions by its name, also through a view and without a receiver', () => {
    const labels = [];
    for (const target of [os, AfterDo.of(os)]) {
      const tracing = trace(target, 'type', { log: ({ label }) => labels.push(label) });
      os.type.call(undefined);
      tracing.remove();
    }
    expect(labels).to.eql(['os.type', 'os.type']);
  });
});

describe('a trace with caller: true', () => {
  it('has the caller in its records, and a trace without it has none', async () => {
    const api = { load: () => sleep(1) };
    const [records, others, callers] = [[], [], []];
    const handles = [
      trace(api, { caller: true, log: (record) => records.push(record) }),
      trace(api, { log: (record) => others.push(record) }),
      hook(api, 'load', { caller: true, before: ({ caller }) => callers.push(caller) }),
    ];
    await api.load();
    for (const handle of handles) handle.remove();
    expect(records[0].caller).to.eql(callers[0]).and.include({ file: __filename });
    expect(others[0]).not.to.have.property('caller');
  });

  it("adds it to a root call's line, and to no other", async () => {
    const output = await outputOf(`
      process.stderr.write = (text) => process.stdout.write(text);
      const api = { inner() {}, outer: () => api.inner() };
      require('after-do/trace').trace(api, { caller: true });
      require('node:vm').runInThisContext('(api) => {\\n  api.outer();\\n  api.inner();\\n}', path.resolve('app.js'))(api);`);
    expect(output.replace(/ {2}[\d.]+ ms/g, '').split('\n')).to.eql([
      'Object.outer()  app.js:2:7',
      '│ Object.inner() → undefined',
      '└ → undefined',
      'Object.inner() → undefined  app.js:3:7',
    ]);
  });
});
