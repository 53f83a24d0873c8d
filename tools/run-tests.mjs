// Runs the *.test.js files of one folder with node:test. Neither cmd.exe nor Node 20 expands that pattern.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const [folder, ...flags] = process.argv.slice(2);
const files = fs
  .readdirSync(folder)
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => path.join(folder, name));
const { status } = spawnSync(process.execPath, ['--test', ...flags, ...files], {
  stdio: 'inherit',
});
process.exit(status ?? 1);
