// Node strips types only after the last hook, so it is asked to do that early.
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Source } from '../loader/types';

type Strip = (text: string, options?: object) => string;

function quietly<T>(work: () => T): T {
  const { emitWarning } = process;
  process.emitWarning = () => {}; // Hides the ExperimentalWarning, which the program did not cause.
  try {
    return work();
  } finally {
    process.emitWarning = emitWarning;
  }
}

export function withoutTypes(source: Source): Source {
  const { file, text, format } = source;
  const { stripTypeScriptTypes: strip } = Module as { stripTypeScriptTypes?: Strip };
  if (!strip || !format?.endsWith('typescript')) return source;
  // Stripping twice does no harm, so the format stays, and with it all that Node does for TypeScript.
  if ((process.features as { typescript?: unknown }).typescript !== 'transform') {
    return { ...source, text: quietly(() => strip(text)) };
  }
  const options = { mode: 'transform', sourceMap: true, sourceUrl: pathToFileURL(file).href };
  return {
    ...source,
    text: quietly(() => strip(text, options)),
    format: format.replace(/-?typescript/, '') || undefined,
  };
}
