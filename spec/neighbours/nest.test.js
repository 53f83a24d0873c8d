require('reflect-metadata');
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { runDecorated } = require('./support');

const { start, log } = runDecorated(`
  import { Controller, ForbiddenException, Get, Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
  import { AfterDo, provision as guard } from 'after-do';
  import { provision } from 'after-do/decorators';
  import { trace } from 'after-do/trace';

  export const log = [];
  const forbid = () => { throw new ForbiddenException(); };

  @Controller()
  class Shop {
    @Get('open') open() { return 'open'; }
    @Get('plain') plain() { return 'secret'; }
    @provision({ with: () => false, otherwise: forbid, errors: 'rethrow' }) @Get('closed') closed() { return 'secret'; }
    @OnEvent('sold') ship() { log.push('ship'); }
    @OnEvent('sold') @provision({ with: () => false }) refund() { log.push('refund'); }
  }
  guard(Shop, 'plain', { with: () => false });
  AfterDo.of(Shop).before('ship', () => log.push('before ship'));
  trace(Shop, { log() {} });

  @Module({ imports: [EventEmitterModule.forRoot()], controllers: [Shop] })
  class App {}

  export async function start() {
    const app = await NestFactory.create(App, { logger: false });
    await app.listen(0, '127.0.0.1');
    return { app, events: app.get(EventEmitter2) };
  }`);

test('NestJS', async (t) => {
  const { app, events } = await start();
  t.after(() => app.close());
  async function get(path) {
    const response = await fetch(`${await app.getUrl()}/${path}`);
    return [response.status, await response.text()];
  }

  await t.test('runs an event handler once, and only past its guard', () => {
    events.emit('sold');
    assert.deepEqual(log, ['before ship', 'ship']);
  });

  await t.test('registers each route once', async () => {
    const layers = app.getHttpAdapter().getInstance()._router.stack;
    const paths = layers.flatMap(({ route }) => route?.path ?? []);
    assert.deepEqual(paths, ['/open', '/plain', '/closed']);
    assert.deepEqual(await get('open'), [200, 'open']);
  });

  await t.test('answers a denial with 200 and false, unless otherwise throws', async () => {
    assert.deepEqual(await get('plain'), [200, 'false']);
    assert.equal((await get('closed'))[0], 403);
  });
});
