// Behaviour that must be the same in every runtime. Prints its findings as one line of JSON.
import {
  AfterDo,
  Attachable,
  CallbackError,
  Callbacks,
  HALT,
  hook,
  ModelCallbacks,
  NotHookableError,
  provision,
} from './library.mjs';

const findings = { passed: [], failed: [], location: undefined };
const later = (value) => new Promise((resolve) => setTimeout(resolve, 1, value));

async function check(name, expected, work) {
  const log = [];
  const note = (entry) => () => void log.push(entry);
  try {
    await work(log, note);
  } catch (error) {
    log.push(`threw ${error}`);
  }
  if (log.join(' ') === expected) findings.passed.push(name);
  else findings.failed.push(`${name}: expected "${expected}", got "${log.join(' ')}"`);
}

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

function fail() {
  throw new RangeError('boom');
}

await check('the caller', 'checks.mjs', (log) => {
  const object = { run() {} };
  hook(object, 'run', { caller: true, after: ({ caller }) => log.push(caller.file.slice(-10)) });
  object.run();
});

await check('a plain property', '2 {"port":2} 2', (log) => {
  const config = { port: 1 };
  const handle = AfterDo.of(config).after('set port', (port) => log.push(port));
  config.port = 2;
  log.push(JSON.stringify(config));
  handle.remove();
  log.push(Object.getOwnPropertyDescriptor(config, 'port').value);
});

await check('order, inheritance and removal', 'in 5 walk out true constructor', (log, note) => {
  class Dog {
    walk() {
      log.push('walk');
    }
  }
  class Puppy extends AfterDo.extend(Dog) {}
  const { walk } = Dog.prototype;
  Puppy.before('walk', note('in'));
  Puppy.after('walk', note('out'));
  Dog.before('walk', (metres) => log.push(metres));
  new Puppy().walk(5);
  for (const Class of [Dog, Puppy]) Class.removeAllCallbacks();
  log.push(Dog.prototype.walk === walk, ...Reflect.ownKeys(Puppy.prototype));
});

await check('transparency', 'load 2 AsyncFunction true', (log) => {
  const module = { async load(_a, _b) {}, Point: class {} };
  AfterDo.of(module).after('load', 'Point', () => {});
  const { name, length, constructor } = module.load;
  log.push(
    name,
    length,
    constructor.name,
    new (class extends module.Point {})() instanceof module.Point,
  );
});

await check('async calls', 'before body after 7 true', async (log, note) => {
  const object = { run: async () => (log.push('body'), 7), query: (thenable) => thenable };
  hook(object, ['run'], { before: () => later().then(note('before')), after: note('after') });
  hook(object, 'query', { after() {} });
  const thenable = { then: fail };
  log.push(await object.run(), object.query(thenable) === thenable);
});

await check('a CallbackError', 'true boom', (log) => {
  const object = { run() {} };
  AfterDo.of(object).after('run', fail); // the place that the error must name
  const error = thrownBy(object.run);
  findings.location = error.location;
  log.push(error instanceof CallbackError, error.cause.message);
});

await check('arounds, guards and iteration', '4 false 1 end', (log, note) => {
  const object = {
    echo: (n) => n,
    *steps() {
      yield* [1, 2];
    },
  };
  hook(object, 'echo', { around: (call, proceed) => proceed(call.args[0] * 2) });
  provision(object, 'echo', { with: (_, n) => n > 0 });
  hook(object, 'steps', { until: 'iteration', finally: note('end') });
  log.push(object.echo(2), object.echo(0));
  for (const step of object.steps()) if (log.push(step)) break;
});

await check('1,000 arounds', 'deep', (log) => {
  const object = { run: () => 'deep' };
  for (let count = 0; count < 1000; count++)
    hook(object, 'run', { around: (_, proceed) => proceed() });
  log.push(object.run());
});

await check('built-ins and module namespaces', '1 true', async (log) => {
  let calls = 0;
  const handle = AfterDo.of(Array).before('push', () => void calls++);
  [].push(1);
  handle.remove();
  const namespace = await import('./library.mjs');
  log.push(
    calls,
    thrownBy(() => hook(namespace, 'hook', { before() {} })) instanceof NotHookableError,
  );
});

await check('signals and disposal', 'false false', (log) => {
  const [view, controller] = [AfterDo.of({ run() {} }), new AbortController()];
  const handles = [view.after('run', fail, { signal: controller.signal }), view.after('run', fail)];
  controller.abort();
  handles[1][Symbol.dispose ?? Symbol.for('Symbol.dispose')]();
  log.push(...handles.map(({ active }) => active));
});

await check('chains and models', 'after false create save', (log, note) => {
  const Post = ModelCallbacks.extend(
    Callbacks.extend(
      class {
        isNew = true;
        save() {
          log.push('save');
        }
      },
    ),
  );
  Post.defineCallbacks('publish');
  Post.setCallback('publish', () => HALT);
  Post.setCallback('publish', 'after', note('after'));
  Post.beforeCreate(note('create'));
  log.push(new Post().runCallbacks('publish', fail));
  new Post().save();
});

await check('events', 'own class', (_, note) => {
  const Door = Attachable.extend(class {});
  const door = Object.freeze(new Door());
  door.on('open', note('own'));
  Door.on('open', note('class'));
  door.trigger('open');
});

await check('late properties and a hot method', '1 2 100', (log) => {
  function count() {}
  const module = { count };
  let calls = 0;
  AfterDo.of(module).after('count', () => calls++);
  count.first = 1;
  module.count.second = 2;
  for (let round = 0; round < 100; round++) module.count(...Array(round % 3));
  log.push(module.count.first, count.second, calls);
});

if (globalThis.document) {
  await check('web storage', 'seen true 0', (log, note) => {
    const { localStorage } = globalThis;
    hook(localStorage, 'getItem', { before: note('seen'), once: true });
    localStorage.getItem('a');
    const refusal = thrownBy(() => AfterDo.extend(localStorage));
    log.push(refusal instanceof NotHookableError, localStorage.length);
  });

  await check('a policy that forbids eval', 'EvalError', (log) =>
    log.push(thrownBy(() => new Function('')).name),
  );

  await check('a DOM class', 'P 0 true true', (log) => {
    const { document, Element } = globalThis;
    const { remove } = Element.prototype;
    const paragraph = document.body.appendChild(document.createElement('p'));
    const handle = AfterDo.of(Element).before('remove', (element) => log.push(element.tagName));
    paragraph.remove();
    handle.remove();
    const failing = AfterDo.of(Element).after('set innerHTML', fail);
    const { message, location } = thrownBy(() => (paragraph.innerHTML = 'hi'));
    failing.remove();
    const isLocated = message.includes(
      `Element#set innerHTML, registered at ${import.meta.url}:${location.line},`,
    );
    log.push(document.body.children.length, isLocated, Element.prototype.remove === remove);
  });
} else {
  await check('tracing across await', 'inner 1 outer 0', async (log) => {
    const { trace } = await import('after-do/trace');
    const object = { inner() {}, outer: async () => object.inner(await later()) };
    trace(object, { log: ({ method, depth }) => log.push(method, depth) });
    await object.outer();
  });

  await check('secrets in a trace', 'false true true', async (log) => {
    const { trace } = await import('after-do/trace');
    const object = { signIn: (_user, _password, ...more) => more };
    let record;
    trace(object, { log: (given) => (record = given) });
    const error = Object.assign(new RangeError('late'), { token: 'hidden' });
    const url = new URL('https://u:hidden@localhost/');
    object.signIn(
      'guest',
      'hidden',
      error,
      url,
      new Headers({ cookie: 'hidden', accept: 'shown' }),
    );
    const text = JSON.stringify(record);
    const [copy] = record.result;
    log.push(
      text.includes('hidden'),
      text.includes('shown'),
      copy instanceof RangeError && copy.stack.includes('checks.mjs'),
    );
  });
}

console.log(JSON.stringify(findings));
