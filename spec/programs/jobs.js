// A job for each of some real packages. `job` is the text of an ES module.
module.exports = {
  acorn: `import { parse } from 'acorn'; import fs from 'node:fs';
    console.log(parse(fs.readFileSync(new URL(import.meta.resolve('semver')), 'utf8') + 'class A { #a = /[a-z]+/u; async *b() { yield \`\${1}\`; } }', { ecmaVersion: 2022 }).body.length);`,
  commander: `import { Command, Option } from 'commander';
    const program = new Command('shop').option('-v, --verbose').addOption(new Option('-s, --size <size>').choices(['a', 'b']));
    program.command('buy <item...>').action(async (items) => console.log(items));
    await program.parseAsync(['-v', '-s', 'a', 'buy', 'tea', 'jam'], { from: 'user' }); console.log(program.helpInformation());`,
  express: `import express from 'express'; import { once } from 'node:events';
    const app = express().use(express.json()).post('/:id', (request, response) => response.cookie('a', 'b').json([request.params, request.body, request.query]));
    const server = app.listen(0, '127.0.0.1'); await once(server, 'listening');
    const response = await fetch('http://127.0.0.1:' + server.address().port + '/7?q=1', { method: 'POST', body: '{"a":1}', headers: { 'content-type': 'application/json' } });
    console.log(await response.text()); server.close(); server.closeAllConnections();`,
  'markdown-it': `import markdownIt from 'markdown-it';
    console.log(markdownIt({ linkify: true, typographer: true }).render('# Title\\n\\n*a* **b** [c](/d) \`e\`\\n\\n- one\\n- two\\n\\n> "quote"\\n\\n| a | b |\\n|-|-|\\n| 1 | 2 |'));`,
  postcss: `import postcss from 'postcss';
    const plugin = { postcssPlugin: 'loud', async Declaration(one) { one.value = one.value.toUpperCase(); }, Rule(rule) { rule.selector = rule.selector.trim(); } };
    console.log((await postcss([plugin]).process('a { color: red } /* b */ @media print { b { margin: 0 } }', { from: undefined })).css);`,
  rxjs: `import { lastValueFrom, map, mergeMap, of, range, retry, scan, timer, toArray } from 'rxjs';
    console.log(await lastValueFrom(range(1, 5).pipe(mergeMap((n) => timer(0).pipe(map(() => n)), 1), scan((a, b) => a + b), mergeMap((n) => of(n)), retry(1), toArray())));`,
  semver: `import semver from 'semver';
    console.log(semver.maxSatisfying(['1.2.3', '1.4.0-rc.1', '2.0.0'], '^1.2 || >3'), semver.inc('1.2.3', 'premajor'), semver.subset('~1.2', '1.x'), semver.coerce('v3').version);`,
  yaml: `import YAML from 'yaml';
    const document = YAML.parseDocument('# note\\na: &x [1, { b: 2 }]\\nc: *x\\nd: |\\n  text\\n? [k]\\n: !!set { e }\\n');
    document.set('f', new Map([[1, 2]])); console.log(String(document), document.get('a').toJSON());`,
  zod: `import { z } from 'zod';
    const Tree = z.object({ name: z.string().min(2), size: z.number().int().default(1), children: z.lazy(() => z.array(Tree)).optional() });
    for (const value of [{ name: 'oak' }, { name: '', size: 1.5, children: [{}] }]) console.log(JSON.stringify((await Tree.refine(async () => true).safeParseAsync(value)).success));`,
};
