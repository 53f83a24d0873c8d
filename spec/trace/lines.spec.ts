import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { expect } from 'chai';
import { trace } from '../../lib/trace';
import { formatValue } from '../../lib/values/format';
import { toJson } from '../../lib/values/json';
import { redacted } from '../../lib/values/redact';
import { Secrets } from '../../lib/values/secrets';
import { printed, shown } from './support';

const argumentsOf = async (...args) =>
  /^Object\.method\((.*)\) → undefined$/.exec((await shown(() => {}, args)).tree)[1];

describe('a line', () => {
  it('escapes quotes and backslashes, so that different arguments read differently', async () => {
    expect(await argumentsOf("a', 'b")).to.equal(String.raw`'a\', \'b'`);
    expect(await argumentsOf('a\\', '\\n', '\n')).to.equal(String.raw`'a\\', '\\n', '\n'`);
    expect(await argumentsOf({ 'a: 1, b': ["it's"], 'x-y': 1 })).to.equal(
      String.raw`{ 'a: 1, b': ['it\'s'], x-y: 1 }`,
    );
  });

  it('hides a secret with a quote in a heading that is printed later', async () => {
    const api = { signIn(_password) {}, wrapper: (text) => api.signIn(text) };
    using _ = trace(api);
    const [heading] = await printed(() => api.wrapper("a'b\\c-S3CRET"));
    expect(heading).to.equal("Object.wrapper('[redacted]')");
  });

  it('gives each argument a share, and closes what it cuts', async () => {
    const text = 'x'.repeat(100);
    const large = { rows: [{ text }, { text }, { text }] };
    expect(await argumentsOf(large, 'posts', 42)).to.match(/^\{ rows: .*…' \}\] \}, 'posts', 42$/);
    const line = await argumentsOf(large, text, large, true);
    expect(line).to.match(/^(\{ rows: \[\{ text: 'x+…' \}\] \}), 'x+…', \1, true$/);
    expect(line).to.have.length.within(130, 140);
  });

  it('says that there are more arguments than it has room for', async () => {
    const line = await argumentsOf(...Array(1000).fill('y'.repeat(50)));
    expect(line).to.match(/^(?:'y+…', ){9}…$/);
  });

  for (const [name, { createServer }] of Object.entries({
    ServerResponse: http,
    Http2ServerResponse: http2,
  })) {
    it(`shows the status of a ${name} only once its headers are sent`, async () => {
      const scope = { secrets: new Secrets(), entries: 100, characters: 1000 };
      const forms = (value) => [
        formatValue(value, scope.secrets),
        redacted(value, scope),
        JSON.parse(toJson(value, scope)),
      ];
      const server = createServer().listen(0, '127.0.0.1');
      await once(server, 'listening');
      const url = `http://127.0.0.1:${server.address().port}`;
      const session = name === 'ServerResponse' ? undefined : http2.connect(url);
      const request = session ? session.request().end() : http.get(url, { agent: false });
      const [, response] = await once(server, 'request');
      const before = forms(response);
      response.statusCode = 401;
      const after = forms(response.end());
      await once(request, 'response');
      request.destroy();
      session?.close();
      server.close();
      expect([before, after]).to.eql([Array(3).fill(`[${name}]`), Array(3).fill(`[${name} 401]`)]);
    });
  }
});
