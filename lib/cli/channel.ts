// The IPC channel of a parent that has forked the command.
import type { ChildProcess, SerializationType } from 'node:child_process';
import { Server } from 'node:net';

/** How long to wait for the program's channel to close after its exit. A leftover process may hold it. */
const LONGEST_WAIT_MS = 1000;

function valueAtSymbol(object: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(object).find((one) => one.description === description);
  return key && Reflect.get(object, key);
}

/**
 * The serialization mode of the parent's channel. Node has deleted NODE_CHANNEL_SERIALIZATION_MODE from
 * `process.env`, but only an `advanced` channel has a message buffer.
 */
export function serializationMode(): SerializationType {
  const handle = Object(valueAtSymbol(process, 'kChannelHandle')) as object;
  return valueAtSymbol(handle, 'kMessageBuffer') ? 'advanced' : 'json';
}

type End = Pick<ChildProcess, 'connected' | 'disconnect' | 'send'> & NodeJS.EventEmitter;

/** Passes messages on until `from` disconnects. Resolves once the last has been sent. */
async function passOn(from: End, to: End): Promise<void> {
  let lastSent: Promise<unknown> | undefined;
  from.on('message', (message, handle) => {
    const sent = new Promise((resolve) => to.send(message, handle, resolve));
    // Closes our copy of a server, which would accept connections that are meant for the receiver.
    lastSent = sent.then(() => handle instanceof Server && handle.close());
  });
  await new Promise((resolve) => {
    from.once('disconnect', resolve);
    if (from !== (process as unknown))
      from.once('exit', () => setTimeout(resolve, LONGEST_WAIT_MS));
  });
  await lastSent;
  if (to.connected) to.disconnect();
}

/**
 * On Windows, a channel that Node has opened can't be handed to another process. The program has one to the
 * command instead, which relays. Resolves once the parent has been sent all that the program sent.
 */
export function relayMessages(program: ChildProcess): Promise<void> {
  const parent = process as unknown as End;
  void passOn(parent, program);
  return passOn(program, parent);
}
