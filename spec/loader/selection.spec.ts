import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect } from 'chai';
import sinon from 'sinon';
import { hasSoundSyncHooks } from '../../lib/loader/node-version';
import { Selection } from '../../lib/loader/selection';
import { modules } from '../../lib/modules';
import { ROOT } from '../support';

const FILES = [
  'app/main.js',
  'app/.config/tool.js',
  'app/src/cart.ts',
  'app/src/cart.test.ts',
  'app/src/[id].js',
  'app/src/node_modules/near/index.js',
  'app/node_modules/pg/lib/client.js',
  'app/node_modules/pg/native/client.js',
  'app/node_modules/pg/node_modules/pg-pool/index.js',
  'app/node_modules/.pnpm/a@1/node_modules/@scope/a/index.js',
  'node_modules/above/native/index.js',
  'packages/linked/index.js',
];

describe('patterns', () => {
  let top;
  let hasLinks = true;
  before(() => {
    top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'after-do (a) [b] ')));
    for (const file of FILES) {
      fs.mkdirSync(path.dirname(path.join(top, file)), { recursive: true });
      fs.writeFileSync(path.join(top, file), '');
    }
    // Windows lets any user make a junction, but not a symbolic link.
    const link = (target, name) =>
      fs.symlinkSync(path.join(top, target), path.join(top, name), 'junction');
    try {
      link('packages/linked', 'app/node_modules/linked');
      link('packages', 'app/shared');
    } catch (error) {
      if (error.code !== 'ENOTSUP') throw error;
      hasLinks = false; // As under Wine.
    }
  });
  after(() => fs.rmSync(top, { recursive: true }));

  const CASES = [
    [['**'], [0, 1, 2, 3, 4]],
    [['./'], [0, 1, 2, 3, 4]],
    [['*.js'], [0]],
    [['main.js'], [0]],
    [['src'], [2, 3, 4]],
    [
      ['./src/**/*.{ts,js}', '!**/*.test.*'],
      [2, 4],
    ],
    [['src/[id].js'], [4]],
    [['**', '!src', '!.config/**'], [0]],
    [['pg'], [6, 7]],
    [['pg', 'above', '!**/native/**'], [6]],
    [
      ['pg-pool', '@scope/a'],
      [8, 9],
    ],
    [
      ['node_modules/pg/**', '!pg-pool'],
      [6, 7],
    ],
    [['**/node_modules/near/*'], [5]],
    [['linked'], [11]],
    [['shared/**'], [11]],
    [['../packages/*/index.js'], [11]],
    [['lib/**'], []],
  ];
  for (const [patterns, expected] of CASES) {
    it(`take the right files as ${patterns.join(' ')}`, function () {
      if (!hasLinks && ['linked', 'shared/**'].includes(`${patterns}`)) this.skip();
      const selection = new Selection({ patterns, cwd: path.join(top, 'app') });
      const taken = FILES.filter((file) => selection.has(path.join(top, file)));
      expect(taken).to.eql(expected.map((at) => FILES[at]));
    });
  }

  it('ignore letter case where the platform does', () => {
    const takes = (platform) => {
      const stub = sinon.stub(process, 'platform').value(platform);
      try {
        const selection = new Selection({ patterns: ['src/*.TS'], cwd: path.join(top, 'APP') });
        return selection.has(path.join(top, 'app/src/cart.ts'));
      } finally {
        stub.restore();
      }
    };
    expect(['linux', 'darwin', 'win32'].map(takes)).to.eql([false, true, true]);
  });

  it("never take this package's own files", () => {
    const selection = new Selection({ patterns: [`${ROOT}/**`], cwd: top });
    expect(
      ['lib/hook.ts', 'samples/main.ts'].map((file) => selection.has(path.join(ROOT, file))),
    ).to.eql([false, true]);
  });

  it('are checked by modules() before it changes anything', () => {
    const globals = Reflect.ownKeys(globalThis);
    expect(() => modules()).to.throw(TypeError, 'needs a pattern');
    expect(() => modules('!src/**')).to.throw(TypeError, 'needs a pattern');
    expect(() => modules(['src/**'])).to.throw(TypeError, 'one per argument');
    expect(() => modules('src', '')).to.throw(TypeError, "but got ''");
    expect(() => modules('node:fs')).to.throw(TypeError, 'built into Node');
    expect(Reflect.ownKeys(globalThis)).to.eql(globals);
  });
});

describe('registerHooks', () => {
  it('is chosen by version', () => {
    expect(['20.20.2', '22.22.2', '23.11.0', '24.11.0', '25.0.0'].filter(hasSoundSyncHooks)).to.eql(
      [],
    );
    expect(['22.22.3', '22.23.0', '24.11.1', '25.1.0', '26.0.0'].every(hasSoundSyncHooks)).to.equal(
      true,
    );
  });
});
