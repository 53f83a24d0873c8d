import { expect } from 'chai';
import { AfterDo } from '../../lib';
import { trace } from '../../lib/trace';
import { HiddenTexts } from '../../lib/values/hidden-texts';
import { Secrets } from '../../lib/values/secrets';
import { masked } from '../../lib/values/text';
import { printed, shown } from './support';

const logged = async (text, options?) =>
  (await shown((value) => value, [text], options)).record.result;

/** Hidden texts are forgotten when the last trace ends. */
const keepingMemory = () => trace({ idle() {} });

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
    'env:\n- name: DB_PASSWORD\n  value: S3CRET\n- name: PORT\n  value: 1':
      'env:\n- name: DB_PASSWORD\n  value: …\n- name: PORT\n  value: 1',
    [`- name: "TOKEN"\n${' '.repeat(20)}value: 'S3CRET'`]: `- name: "TOKEN"\n${' '.repeat(20)}value: …`,
    'Name=apiKey,Value=S3CRET': 'Name=apiKey,Value=…',
    'ENV DB_PASSWORD S3 CRET\nENV PORT 1': 'ENV DB_PASSWORD …\nENV PORT 1',
    'ENV PIN 1234': 'ENV PIN …',
    'PASSWORD ?= S3CRET': 'PASSWORD ?= …',
    'STRIPE_KEY=S3CRET\nSORT_KEY=id': 'STRIPE_KEY=…\nSORT_KEY=id',
    'AccountName=a;AccountKey=S3CRET==;Suffix=b': 'AccountName=a;AccountKey=…;Suffix=b',
    '/a?X-Amz-Signature=S3CRET&b=1': '/a?X-Amz-Signature=…&b=1',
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
      'PWD=/ ',
      '&pin=a',
      '://a:b ',
      '://a:1 ',
      '\n ',
      'pin:\n',
      '=a value:',
      ': a    ',
      'ENV ',
      'pin="a"b',
      '{pin:a,b:',
      '-----BEGIN PRIVATE KEY-----',
    ]) {
      expect(await logged(`token ${piece.repeat(1e5)}`)).to.have.length.below(400_000);
    }
  });
});

describe("a secret's end", () => {
  const key = (kind, newline) =>
    [`-----BEGIN ${kind}-----`, 'MIIS3CRET+/', 'S3CRET==', `-----END ${kind}-----`].join(newline);
  const TEXTS = {
    'DB_PASSWORD=a#S3&S3;S3 S3,S3\nPORT=1': 'DB_PASSWORD=…\nPORT=1',
    '#DB_PASSWORD=a#S3': '#DB_PASSWORD=…',
    'password==S3\npassword : S3': 'password=…\npassword : …',
    'sent, Authorization: Digest a="1", response="S3"': 'sent, Authorization: …',
    'password=a&S3=1': 'password=…',
    'export TOKEN=a\\\nS3\nb': 'export TOKEN=…\nb',
    'password          = a S3': 'password          = …',
    'user=ann&password=a#S3 S3&S3&next=1': 'user=ann&password=…&next=1',
    'GET /a?token=a;S3&page=2 HTTP/1.1': 'GET /a?token=…&page=2 HTTP/1.1',
    'Server=h;Password=two S3;S3;User Id=sa': 'Server=h;Password=…;User Id=sa',
    'Server=h;pwd={a;b=S3}}S3};uid=sa': 'Server=h;pwd=…;uid=sa',
    'Server=h;PWD=/S3;': 'Server=h;PWD=…;',
    "password='a'' S3' user=ann": 'password=… user=ann',
    'password="a"S3': 'password=…',
    "export TOKEN='it'\\''S3 S3'\nPORT=1": 'export TOKEN=…\nPORT=1',
    [`TOKEN='a'"'"' S3\nS3'\nPORT=1`]: 'TOKEN=…\nPORT=1',
    [`TOKEN="a"'S3'`]: 'TOKEN=…',
    'TOKEN="a".S3': 'TOKEN=…',
    'TOKEN="a"/S3': 'TOKEN=…',
    [`sh -c "TOKEN='S3'" && ls`]: 'sh -c "TOKEN=…" && ls',
    [JSON.stringify({ env: 'TOKEN="S3"\nPORT=1' })]: '{"env":"TOKEN=…\\nPORT=1"}',
    'password = """a\nS3"""\nb = 1': 'password = …\nb = 1',
    '{ password: a,S3}S3 S3, user: ann }': '{ password: …, user: ann }',
    "run -e 'TOKEN=a'S3 S3' image": "run -e 'TOKEN=…' image",
    'login --password two S3;S3 --user ann': 'login --password … --user ann',
    'API Key: a S3\nSecret Key = S3\nKey: b': 'API Key: …\nSecret Key = …\nKey: b',
    'Your password: correct horse S3': 'Your password: …',
    'password:/S3': 'password:…',
    'a:\n  password: |\n    S3\n\n    S3\n  port: 1': 'a:\n  password: …\n  port: 1',
    'passwords:\n- S3\n- S3\nport: 1': 'passwords:…\nport: 1',
    'Error: bad token: a S3\n    at main (a.js:1:1)': 'Error: bad token: …\n    at main (a.js:1:1)',
    '<credentials><a>S3</a>S3</credentials><b/>': '<credentials>…</credentials><b/>',
    'name="password"\r\n\r\nS3\r\nS3\r\n--end': 'name="password"\r\n\r\n…\r\n--end',
    'sent Bearer a;S3,S3 twice': 'sent Bearer … twice',
    'pg://u:p@ss/S3@h/db and pg://u:123#S3@h': 'pg://u:…@h/db and pg://u:…@h',
    'https://u:1/S3@h pg://u:two S3@h': 'https://u:…@h pg://u:…@h',
    '{"db":"pg://u:S3@h","to":"a@b"}': '{"db":"pg://u:…@h","to":"a@b"}',
    [`a ${key('RSA PRIVATE KEY', '\n')} b`]:
      'a -----BEGIN RSA PRIVATE KEY-----…-----END RSA PRIVATE KEY----- b',
    [key('PGP PRIVATE KEY BLOCK', '\\n').slice(0, -39)]: '-----BEGIN PGP PRIVATE KEY BLOCK-----…',
  };
  for (const [text, expected] of Object.entries(TEXTS)) {
    it(`is found in ${JSON.stringify(text)}`, async () => {
      expect(await logged(text)).to.equal(expected.replaceAll('…', '[redacted]'));
    });
  }

  it('is not missed in a private key, whatever holds it and whatever redact says', async () => {
    const pem = key('PRIVATE KEY', '\n');
    const holders = [{ pem }, Buffer.from(pem), new Error(pem), { [pem]: 1 }, `PRIVATE_KEY=${pem}`];
    for (const holder of holders) {
      expect((await shown((value) => value, [holder], { redact: [] })).all).not.to.include('S3');
    }
  });

  it('may be in doubt, and the secret is still known later', async () => {
    const output = await outputOf(
      () => ({ note() {} }),
      (api) => {
        api.note('password=S3CRET-1&user=ann', key('PRIVATE KEY', '\n'));
        api.note('S3CRET-1', 'MIIS3CRET+/');
      },
    );
    expect(output).not.to.include('S3CRET');
  });
});

describe('what is no secret', () => {
  const HARMLESS = {
    PWD: '/srv/shop',
    OLDPWD: 'C:\\shop',
    credentials: 'same-origin',
    withCredentials: true,
    'Access-Control-Allow-Credentials': 'true',
    tokenUrl: 'https://id.example.test/token',
    AUTHORIZATION_ENDPOINT: '/oauth/authorize',
    getToken() {},
  };

  it('is shown, as a property and in a text', async () => {
    expect(await logged(HARMLESS)).to.equal(HARMLESS);
    const tokenUrl = new URL(HARMLESS.tokenUrl);
    expect(await logged({ tokenUrl })).to.eql({ tokenUrl: tokenUrl.href });
    for (const text of [
      JSON.stringify(HARMLESS),
      'HOME=/root\nPWD=/srv/shop',
      'http://localhost:3000/users/ann@example.test',
      'pg://db:5432 refused ann@example.test',
      'password length: 8',
      '- name: DB_PASSWORD\n  valueFrom: vault',
    ]) {
      expect(await logged(text)).to.equal(text);
    }
  });

  it('does not hide what comes later, also after process.env', async () => {
    const texts = [process.cwd(), '/srv/shop/a', 'same-origin', `${HARMLESS.tokenUrl}/a`];
    const output = await outputOf(
      () => ({ note() {}, getTokenUrl: () => HARMLESS.tokenUrl }),
      (api) => {
        api.note(process.env, HARMLESS, api.getTokenUrl());
        for (const text of texts) api.note(text);
      },
    );
    for (const text of texts) expect(output).to.include(`"args":[${JSON.stringify(text)}]`);
  });

  it('leaves other values under those names hidden', async () => {
    const { all } = await shown(() => {}, [
      { PWD: 'S3-1', pwd: '/S3-2', credentials: 'S3-3', tokenUrl: 'S3-4', secretUrl: '/S3-5' },
      { tokenUrl: 'https://u:S3-6@localhost/?secret=S3-7' },
      'tokenUrl=https://localhost/?secret=S3-8',
    ]);
    expect(all).not.to.include('S3');
  });
});

describe('a name in capitals', () => {
  it('marks any key as a secret, except one to look things up by', async () => {
    const secret = `STRIPE_KEY OPENAI_KEY APP_KEY SUPABASE_SERVICE_ROLE_KEY AZURE_STORAGE_KEY
      COSMOS_PRIMARY_KEY MAPS_KEY_2 GH_PAT DBPASS SSHPASS`.split(/\s+/);
    const harmless = `SORT_KEY PRIMARY_KEY USER_CACHE_KEY STRIPE_PUBLIC_KEY KEY MONKEY NODE_PATH
      PROXY_BYPASS primaryKey stripe_key`.split(/\s+/);
    const copy = await logged(
      Object.fromEntries([...secret, ...harmless].map((key) => [key, 'x'])),
    );
    expect(Object.keys(copy).filter((key) => copy[key] === 'x')).to.eql(harmless);
  });
});

describe('a setting beside a secret', () => {
  const SETTINGS = {
    AUTH_MODE: 'staging-2',
    COOKIE_DOMAIN: 'shop.test',
    TOKEN_TTL: '86400000',
    token_type: 'Opaque',
    PASSWORD_STORE_DIR: '/home/ann',
    tokenScopes: ['read:orders'],
  };
  const values = Object.values(SETTINGS).flat().join(' ');
  const FORMS = {
    properties: SETTINGS,
    'a hidden object': { auth: SETTINGS },
    pairs: Object.entries(SETTINGS),
    JSON: JSON.stringify(SETTINGS),
    lines: Object.entries(SETTINGS)
      .map((pair) => pair.join('='))
      .join('\n'),
  };
  for (const [form, dump] of Object.entries(FORMS)) {
    it(`is not remembered from ${form}`, async () => {
      using _ = keepingMemory();
      await logged(dump);
      expect(await logged(values)).to.equal(values);
    });
  }

  it("is not remembered from a getter function, nor is a parser's token", async () => {
    using _ = keepingMemory();
    await outputOf(
      () => ({ getAuthMode: () => 'staging-2' }),
      (api) => api.getAuthMode(),
    );
    await logged(['Bad token: "function"', 'Unexpected token: myName']);
    expect(await logged('staging-2 function myName')).to.equal('staging-2 function myName');
  });

  it('is told from a secret whose name ends alike, and from a name that the user has added', async () => {
    using _ = keepingMemory();
    await logged({
      tokenForUser: 'S3CRET-a',
      authPin: 'S3CRET-b',
      authProvider: { secret: 'S3CRET-c' },
    });
    await logged({ lastName: 'S3CRET-d' }, { alsoRedact: ['lastName'] });
    await logged('Bad token: "S3CRET-e"');
    await outputOf(
      () => ({ readPasswordFile: () => 'S3CRET-f' }),
      (api) => api.readPasswordFile(),
    );
    expect(await logged([...'abcdef'].map((end) => `S3CRET-${end}`).join())).not.to.include('S3');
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

  it('is hidden with and without the escapes of JSON', async () => {
    using _ = keepingMemory();
    await logged([{ password: 'a"S3\\CRET\n' }, JSON.stringify({ password: 'b"S3\\CRET' })]);
    expect(await logged([JSON.stringify({ data: 'a"S3\\CRET\n' }), 'b"S3\\CRET'])).to.eql([
      '{"data":"[redacted]"}',
      '[redacted]',
    ]);
  });

  it('is forgotten after a thousand others', () => {
    const hidden = new HiddenTexts();
    for (let count = 0; count <= 1000; count++) hidden.add(`text-${count}.`);
    expect(hidden.removeFrom('text-0. text-1. text-1000.')).to.equal(
      'text-0. [redacted] [redacted]',
    );
  });
});

describe('a remembered secret', () => {
  it('is not shown where the search gives up, after many tokens that start alike', () => {
    const hidden = new HiddenTexts();
    const tokens = Array.from({ length: 40 }, (_, at) => `eyJhbG${'a'.repeat(100 + at)}`);
    for (const text of [...tokens, 'hunter2!x']) hidden.add(text);
    expect(hidden.removeFrom(`${tokens.join(' ')} hunter2!x`)).not.to.match(/hunter|eyJ/);
  });

  it('is hidden where it crosses the cut of a text that has another secret too', () => {
    const secrets = new Secrets(['pin']);
    secrets.remember('sk-0123456789abcdefghij');
    const text = `pin=1\n${'x'.repeat(174)} sk-0123456789abcdefghij`;
    expect(masked(text, secrets, 200)).to.match(/x \[redacted\]\[…\]$/);
  });
});
