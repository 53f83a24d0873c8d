import { expect } from 'chai';
import { HELP, readArguments } from '../../lib/cli/arguments';

function notesOn(...flags) {
  const notes = [];
  readArguments(['trace', ...flags, '--', 'node', 'app.js', "'its own'"], (note) =>
    notes.push(note),
  );
  return notes;
}

describe('quotes on the command line', () => {
  for (const flag of [
    '--include',
    '--exclude',
    '--only',
    '--under',
    '--request',
    '--redact',
    '--out',
  ]) {
    it(`are pointed out around the value of ${flag}`, () => {
      for (const given of [[flag, "'a.*'"], [flag, '"a.*"'], [`${flag}='a.*'`]]) {
        expect(notesOn(...given)).to.have.length(1);
        expect(notesOn(...given)[0]).to.include(`write ${flag} "a.*"`);
      }
    });
  }

  it('are pointed out where cmd.exe has split the value at a space', () => {
    expect(notesOn('--request', "'POST", "/orders'")[0]).to.include('write --request "POST …"');
  });

  it('are left alone inside a value, and among the words of the program', () => {
    expect(notesOn('--include', "o'clock/**", '--grep', "add\\('tea'")).to.eql([]);
  });

  it('are suspected around the value of --grep only on Windows, since lines have them too', () => {
    expect(notesOn('--grep', "'tea'")).to.have.length(process.platform === 'win32' ? 1 : 0);
  });

  it('are double in the examples of --help, as cmd.exe knows no others', () => {
    expect(HELP.split('Examples:')[1]).to.include('"').and.not.include("'");
  });
});
