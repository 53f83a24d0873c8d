import { expect } from 'chai';
import { AfterDo } from '../../lib';
import { trace } from '../../lib/trace';
import { HiddenTexts } from '../../lib/values/hidden-texts';
import { printed, shown } from './support';

const logged = async (text, options?) =>
  (await shown((value) => value, [text], options)).record.result;

/** All that the tree and `log` show of some calls. */
async function outputOf(make, work, options = {}) {
  const records = [];
  async function run(more) {
    const api = make();
    using _ = trace(AfterDo.all(api), { ...options, ...more });
    await work(api);
  }
  await run({ log: (record) => records.push(record) });
  return [JSON.stringify(records), ...(await printed(() => run({})))].join('\n');
}

describe('a name inside a text', () => {
  const nested = (depth) =>
    depth ? JSON.stringify({ body: nested(depth - 1), id: 7 }) : 'S3"CRET';
  const SPELLINGS = {
    'Authorization: Basic S3CRET\r\nHost: a': 'Authorization: …\r\nHost: a',
    'curl -H "Cookie: sid=S3CRET; a=b" localhost': 'curl -H "Cookie: …" localhost',
    'X-Api-Key: S3CRET': 'X-Api-Key: …',
    'Command failed: login --user ann --password S3CRET -v':
      'Command failed: login --user ann --password … -v',
    "login --token 'S3 CRET' --passcode=S3CRET": 'login --token … --passcode=…',
    'password = "S3 CRET"; secret := S3CRET': 'password = …; secret := …',
    "{ user: 'ann', password: 'S3CRET', pin:1234, apiKey: S3CRET }":
      "{ user: 'ann', password: …, pin:…, apiKey: … }",
    "{'token' => 'S3CRET', 'a': 1}": "{'token' => …, 'a': 1}",
    '{"credentials":{"a":["S3}CRET"]},"id":7}': '{"credentials":…,"id":7}',
    '{"name":"password","value":"S3CRET"}': '{"name":"password","value":…}',
    'db:\n  password: S3 CRET\n  port: 1': 'db:\n  password: …\n  port: 1',
    '<a:Password type="text">S3CRET</a:Password><token><![CDATA[S3<CRET]]></token>':
      '<a:Password type="text">…</a:Password><token><![CDATA[…]]></token>',
    '<add key="apiKey" value="S3CRET"/><db password="S3CRET"/>':
      '<add key="apiKey" value=…/><db password=…/>',
    'name="password"\r\n\r\nS3CRET\r\n--end': 'name="password"\r\n\r\n…\r\n--end',
  };
  for (const [text, expected] of Object.entries(SPELLINGS)) {
    it(`marks its value in ${JSON.stringify(text)}`, async () => {
      expect(await logged(text)).to.equal(expected.replaceAll('…', '[redacted]'));
    });
  }

  it('marks its value in JSON inside JSON, however deep', async () => {
    for (const depth of [1, 2, 3]) {
      const text = await logged(
        JSON.stringify({ body: nested(depth).replace(/body(?!.*body)/, 'password') }),
      );
      expect(text).to.include('7').and.not.include('CRET');
    }
  });

  it('leaves ordinary text as it is', async () => {
    for (const text of [
      'The password is too short',
      'Invalid password: must have 8 characters',
      'TokenExpiredError: jwt expired',
      'auth: user signed in',
      'at check (/app/token.js:12:3)\n at token.js:1',
      'emit auth:login',
      'if (token == null) return token => 1',
      'login --no-password ann --token --verbose',
      '{"token": null, "max_tokens": 5}',
      '<password/> <p>text</p>',
    ]) {
      expect(await logged(text)).to.equal(text);
    }
  });

  it('is searched for in linear time', async () => {
    // Each of these would take minutes if a search were quadratic.
    for (const piece of [
      'token: ',
      '<token ',
      '--token ',
      '\\',
      '"token":[',
      'token:a ',
      "'pin'  ",
    ]) {
      expect(await logged(`token ${piece.repeat(1e5)}`)).to.have.length.below(400_000);
    }
  });
});

describe("a function's name", () => {
  const make = () => ({
    hashPassword: (value, rounds) => `${value}/${rounds}`,
    getApiKey: async () => 'S3CRET-2',
    getIban: () => 'DE8937',
    nextToken: () => 'Identifier',
    passThrough: (value) => value,
    passwordManager: { compare: (plain) => plain.length },
  });
  async function work(api) {
    api.hashPassword('S3CRET-1', 12);
    await api.getApiKey();
    api.passwordManager.compare('S3CRET-3');
    [api.getIban(), api.nextToken(), api.passThrough('passed')];
  }

  it("hides the texts that it takes and gives, as its owner's does for passwords", async () => {
    const output = await outputOf(make, work);
    expect(output).not.to.include('S3CRET');
    expect(output)
      .to.include('hashPassword([redacted], 12)')
      .and.include('Identifier')
      .and.include('passed')
      .and.include('DE8937');
  });

  it('goes by the names of a redact option alone', async () => {
    const output = await outputOf(make, work, { redact: ['iban'] });
    expect(output).to.include('S3CRET-1').and.include('S3CRET-3').and.not.include('DE8937');
  });
});

describe('a text that was hidden once', () => {
  const make = () => ({
    logged(...args) {
      this.note('first');
      return this.signIn(...args);
    },
    signIn(_user, password) {
      return this.same(password, `not ${password}!`);
    },
    handle({ body }) {
      return this.same(body.inner.token, 'stored');
    },
    same: (a, b) => a === b,
    note() {},
    define() {},
  });

  it('is hidden in the calls beneath, and inside longer texts', async () => {
    const output = await outputOf(make, (api) => {
      api.signIn('guest', 'S3CRET-1');
      api.handle({ body: { inner: { token: 'S3CRET-2' } } });
    });
    expect(output).to.include("'not [redacted]!'").and.include('stored').and.not.include('S3CRET');
  });

  it('is hidden in a heading that is printed later', async () => {
    const api = { ...make(), note: undefined, wrapper: (...args) => api.signIn(...args) };
    using _ = trace(api);
    const lines = await printed(() => api.wrapper('guest', `S3CRET${'-'.repeat(100)}`));
    expect(lines[0]).to.equal("Object.wrapper('guest', '[redacted]')");
  });

  it('is hidden whole in such a heading, though it starts with an older secret', async () => {
    const api = { ...make(), wrapper: (...args) => api.signIn(...args) };
    using _ = trace(api);
    await printed(() => api.signIn('guest', 'prefix-1'));
    const lines = await printed(() => api.wrapper('guest', 'prefix-1-and-the-rest'));
    expect(lines[0]).to.equal("Object.wrapper('guest', '[redacted]')");
  });

  it('is not a short text, a word inside another, or one that only followed a name', async () => {
    const output = await outputOf(make, (api) => {
      [api.signIn('guest', 'short'), api.signIn('guest', 'master'), api.define('Token', 'string')];
      api.note('short', 'mastered', 'string');
    });
    expect(output).to.include("note('short', 'mastered', 'string')");
  });

  it('is forgotten after a thousand others', () => {
    const hidden = new HiddenTexts();
    for (let count = 0; count <= 1000; count++) hidden.add(`text-${count}.`);
    expect(hidden.removeFrom('text-0. text-1. text-1000.')).to.equal(
      'text-0. [redacted] [redacted]',
    );
  });
});
