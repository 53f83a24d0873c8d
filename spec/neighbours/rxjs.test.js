require('reflect-metadata');
const assert = require('node:assert/strict');
const { test } = require('node:test');
const rx = require('rxjs');
const { load, runDecorated } = require('./support');

function opened(observable) {
  const [api, log] = [{ open: () => observable }, []];
  load('after-do').hook(api, 'open', {
    until: 'stream',
    after: () => log.push('after'),
    error: ({ error }) => log.push(error),
  });
  return { result: api.open(), log };
}

test("until: 'stream' in a NestJS controller tells of an Observable's late error", async (t) => {
  const { start, log } = runDecorated(`
    import { Controller, Get, Module } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core';
    import { hook } from 'after-do/decorators';
    import { map, timer } from 'rxjs';

    export const log = [];
    const watched = hook({ until: 'stream', after: () => log.push('after'), error: (call) => log.push(call.error.message) });

    @Controller()
    class Prices {
      @watched @Get('good') good() { return timer(20).pipe(map(() => 'good')); }
      @watched @Get('bad') bad() { return timer(20).pipe(map(() => { throw new Error('cut'); })); }
    }
    @Module({ controllers: [Prices] })
    class App {}

    export const start = () => NestFactory.create(App, { logger: false });`);
  const app = await start();
  t.after(() => app.close());
  await app.listen(0, '127.0.0.1');
  const statusOf = async (path) => (await fetch(`${await app.getUrl()}/${path}`)).status;
  assert.deepEqual(
    [await statusOf('good'), await statusOf('bad'), log],
    [200, 500, ['after', 'cut']],
  );
});

test('a source that emits at once still stops when an operator has had enough', () => {
  let emitted = 0;
  const { result, log } = opened(rx.range(0, 1000).pipe(rx.tap(() => emitted++)));
  result.pipe(rx.take(2)).subscribe();
  assert.deepEqual([emitted, log], [2, ['after']]);
});

test('unsubscribing is an end, only the first subscription counts, and nothing stays behind', () => {
  const subject = new rx.Subject();
  const keys = Reflect.ownKeys(subject);
  const { result, log } = opened(subject);
  assert.equal(subject.observed, false);
  const [first, second] = [result.subscribe(() => {}), result.subscribe(() => {})];
  second.unsubscribe();
  assert.deepEqual(log, []);
  first.unsubscribe();
  assert.deepEqual([log, subject.observed, Reflect.ownKeys(subject)], [['after'], false, keys]);
});

test('an error without a handler is still reported', async () => {
  const { result, log } = opened(rx.throwError(() => 'cut'));
  const reported = new Promise((resolve) => (rx.config.onUnhandledError = resolve));
  result.subscribe(() => {});
  assert.deepEqual([await reported, log], ['cut', ['cut']]);
});

test('a subject that is returned again and again still works, and so does a shared Subscriber', () => {
  const subject = new rx.BehaviorSubject(1);
  const logs = Array.from({ length: 20_000 }, () => opened(subject).log);
  const finished = () => logs.filter((log) => log.length > 0).length;
  assert.equal(finished(), 19_000);
  const got = [];
  subject.pipe(rx.take(1)).subscribe((value) => got.push(value));
  assert.deepEqual([got, finished()], [[1], 20_000]);
  new rx.Observable((subscriber) => {
    for (let count = 0; count < 20_000; count++)
      opened(new rx.Subject()).result.subscribe(subscriber);
    subscriber.complete();
  }).subscribe({ complete: () => got.push('end') });
  assert.deepEqual(got, [1, 'end']);
});

test('a subclass with a subscribe of its own is left alone', () => {
  class Bus extends rx.Subject {
    subscribe(topic, listener) {
      return listener(topic);
    }
  }
  const { result, log } = opened(new Bus());
  assert.deepEqual([[...log], result.subscribe('orders', String)], [['after'], 'orders']);
});
