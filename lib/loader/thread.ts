// The hooks for `module.register`, which Node runs on a thread of their own.
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { Hooks } from './hooks';
import { type Reports, Rewriting } from './rewriting';
import type { Plan } from './types';

/** A call of one of the `Reports`, sent to the program's thread. */
export type LoaderMessage = {
  [Name in keyof Reports]: [Name, ...Parameters<Reports[Name]>];
}[keyof Reports];

/** Brings plans, and takes reports back. */
let port: MessagePort;

const send = (...report: LoaderMessage): void => port.postMessage(report);
const rewriting = new Rewriting({
  delivered: (file) => send('delivered', file),
  failed: (...failure) => send('failed', ...failure),
});
const hooks = new Hooks(rewriting);

/**
 * Also defines no-op stand-ins for the plan's globals. The program's own loaders run on this thread, and
 * their files may be rewritten too, since a hook can't tell them from the program's.
 */
function addPlan(plan: Plan): void {
  const rewriter = rewriting.add(plan);
  for (const name of plan.globals) {
    const get = (): unknown => rewriter().standIns(plan.options)[name];
    Object.defineProperty(globalThis, name, { get, configurable: true });
  }
}

/** Gets no port when the hooks are registered again. */
export function initialize(given: MessagePort | undefined): void {
  port ??= given!;
}

export const { resolve } = hooks;

export const load: Hooks['load'] = (...args) => {
  for (let next; (next = receiveMessageOnPort(port));) addPlan(next.message as Plan);
  return hooks.load(...args);
};
