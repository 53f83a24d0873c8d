import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { fileNamed } from '../../lib/loader/file-names';

describe("a script's name", () => {
  it('stands for a file as a path, or as a URL with a query', () => {
    expect(fileNamed(__filename)).to.equal(__filename);
    expect(fileNamed(`${pathToFileURL(__filename)}?v=2`)).to.equal(__filename);
  });

  for (const name of [
    '',
    'evalmachine',
    'node:fs',
    'file:///C:/a%2Fb.js',
    'file:///C:/%.js',
    'file://[',
  ]) {
    it(`stands for no file as '${name}'`, () => expect(fileNamed(name)).to.equal(undefined));
  }

  it('may be on a share only on Windows, where it needs a share or a drive', () => {
    const names = ['file://nas/share/a.js', 'file:////nas/share/a.js', 'file:///virtual/a.js'];
    expect(names.map(fileNamed)).to.eql(
      process.platform === 'win32'
        ? ['\\\\nas\\share\\a.js', '\\\\nas\\share\\a.js', undefined]
        : [undefined, '//nas/share/a.js', '/virtual/a.js'],
    );
  });
});
