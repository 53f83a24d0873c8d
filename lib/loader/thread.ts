// The hooks for `module.register`, which Node runs on a thread of their own.
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { Rewriter } from './rewriter';
import { type Patterns, Selection } from './selection';

export interface ThreadData {
  readonly entry: string;
  /** Brings patterns, and takes back the files that could not be parsed. */
  readonly port: MessagePort;
}

let state: { rewriter: Rewriter; port: MessagePort } | undefined;

/** Gets no data when the hooks are registered again. */
export function initialize(data: ThreadData | undefined): void {
  if (!data) return;
  const { entry, port } = data;
  state = { port, rewriter: new Rewriter(entry, (...failure) => port.postMessage(failure)) };
}

export const load: Rewriter['load'] = (...args) => {
  const { port, rewriter } = state!;
  for (let next; (next = receiveMessageOnPort(port));) {
    rewriter.selections.push(new Selection(next.message as Patterns));
  }
  return rewriter.load(...args);
};
