// Any object's functions can be hooked. Hooks on a Node built-in reach its named imports too.
import os, { tmpdir } from 'node:os';
import { AfterDo } from 'after-do';

const maths = { add: (a: number, b: number) => a + b };

AfterDo.extend(maths).after('add', (a, b) => console.log(`added ${a} and ${b}`));
console.log(maths.add(2, 3));

const handle = AfterDo.of(os).before('tmpdir', () =>
  console.log('someone wants a temporary folder'),
);
tmpdir();
handle.remove();
tmpdir();

// Output:
// added 2 and 3
// 5
// someone wants a temporary folder
