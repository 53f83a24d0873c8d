// Where a tree's lines go.
const CODES = { label: 36, faint: 2, result: 32, error: 31 } as const;

export interface Output {
  paint(style: keyof typeof CODES, text: string): string;
  writeLine(line: string): void;
}

export function painter(inColour: () => boolean): Output['paint'] {
  return (style, text) => (text && inColour() ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text);
}

export function stderrHasColours(): boolean {
  const { stderr, env } = process;
  return stderr.isTTY === true && !env.NO_COLOR && (stderr.hasColors?.() ?? true);
}

let isBroken = false;

function afterWrite(error: unknown): void {
  if (!error || isBroken) return;
  isBroken = true;
  // An `error` event follows, and would crash the program if unhandled. The listener stays, because `console`
  // ignores only a stream's first error.
  process.stderr.on('error', () => {});
}

/** A failed write silences this output, and does not crash the program. */
export const STDERR: Output = {
  paint: /* @__PURE__ */ painter(stderrHasColours),
  writeLine(line) {
    if (!isBroken) process.stderr.write(`${line}\n`, afterWrite);
  },
};
