// Writes lines to stderr, and never fails the program for it.
const CODES = { label: 36, faint: 2, result: 32, error: 31 } as const;

let isBroken = false;

export function paint(style: keyof typeof CODES, text: string): string {
  const { stderr, env } = process;
  const inColour = stderr.isTTY && !env.NO_COLOR && (stderr.hasColors?.() ?? true);
  return inColour && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

function afterWrite(error: unknown): void {
  if (!error || isBroken) return;
  isBroken = true;
  // The error event follows. The listener stays, as `console` forgives a stream only its first error.
  process.stderr.on('error', () => {});
}

export function writeLine(line: string): void {
  if (!isBroken) process.stderr.write(`${line}\n`, afterWrite);
}
