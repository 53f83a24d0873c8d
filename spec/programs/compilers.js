// One program with much for a compiler to lower, and the compilers that do so.
const babel = require('@babel/core');
const swc = require('@swc/core');
const esbuild = require('esbuild');
const ts = require('typescript');

/** Each function of the program has `user` in its name, or is a constructor of such a class. */
const SOURCE = `
  import lib, * as all from './lib.cjs';
  export * from './lib.cjs';
  class UserBase {
    userGreet() { return 'base'; }
    static userMake() { return new this(); }
  }
  export class UserCart extends UserBase {
    #count = 1;
    static #total = 2;
    items = [];
    #userSecret() { return this.#count++ + UserCart.#total++; }
    userGreet() { super.seen = 1; return super.userGreet() + this.#userSecret() + (#count in this); }
    async userLoad() { return await this.userGreet(); }
  }
  class UserError extends Error {}
  async function* userPages() { yield 1; yield* [2, await 3]; }
  function* userCount() { yield* [1, 2]; }
  function userTag(parts) { return parts.raw[0]; }
  const userLater = async (value) => await value;
  function userSpread({ a, ...rest }, [first, ...others]) {
    const kept = [];
    for (const one of others) kept.push(function userKept() { return one; });
    return [{ ...rest, a, [first]: typeof a }, ...kept[0]().toFixed(), 2 ** first];
  }
  export async function userMain() {
    const pages = [];
    for await (const page of userPages()) pages.push(page);
    const { year } = /(?<year>\\d+)/.exec('2020').groups;
    const found = [userTag\`a\`, [...userCount()], userSpread({ a: 1, b: 2 }, [1, 2]), await userLater(year)];
    found.push(await UserCart.userMake().userLoad(), new UserError() instanceof Error, lib.n, all.n);
    return JSON.stringify([pages, found]);
  }
  userMain().then(console.log);`;

const withBabel = (targets, loose) => (code) =>
  babel.transformSync(code, {
    configFile: false,
    presets: [[require.resolve('@babel/preset-env'), { targets, loose }]],
  }).code;

const withSwc = (target, loose) => (code) =>
  swc.transformSync(code, { jsc: { target, loose }, module: { type: 'commonjs' } }).code;

const withTypeScript = (target) => (code) =>
  ts.transpile(code, {
    target,
    module: 'commonjs',
    esModuleInterop: true,
    downlevelIteration: true,
  });

const withEsbuild = (target, keepNames) => (code) =>
  esbuild.transformSync(code, { target, keepNames, format: 'cjs' }).code;

/** Each gives CommonJS. */
const COMPILERS = {
  'Babel for ES5': withBabel('ie 11', false),
  'Babel for ES5, loosely': withBabel('ie 11', true),
  'Babel for Node 6': withBabel('node 6', false),
  'Babel for Node 12': withBabel('node 12', false),
  'SWC for ES5': withSwc('es5'),
  'SWC for ES2015': withSwc('es2015'),
  'SWC for ES2015, loosely': withSwc('es2015', true),
  'SWC for ES2017': withSwc('es2017'),
  'SWC for ES2022': withSwc('es2022'),
  'TypeScript for ES5': withTypeScript('es5'),
  'TypeScript for ES2015': withTypeScript('es2015'),
  'TypeScript for ES2020': withTypeScript('es2020'),
  'esbuild for ES2015': withEsbuild('es2015'),
  'esbuild for ES2020, with names': withEsbuild('es2020', true),
};

module.exports = { COMPILERS, SOURCE };
