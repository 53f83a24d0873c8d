// Makes each HTTP request that --request matches a root call, for any framework on node:http or node:https.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { apply, type Callable, getPrototypeOf, hasOwn } from '../core/platform/intrinsics';
import { ownWork } from '../trace/own-work';
import { CallValues } from '../values/call-values';
import { printable } from '../values/format';
import type { Parameters } from '../values/parameters';
import { masked } from '../values/text';
import type { ProbedCall } from './call';
import { context } from './context';
import { ProbedSite } from './sites';
import type { Tracer } from './tracer';

interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}

const FIRST_FAILING_STATUS = 500;
const CUT_OFF = 'cut off';
/** Enough to see the end of a secret that starts in the part of a URL that is shown. */
const LONGEST_SEARCHED = 2000;

/** Shows a request's line and outcome, such as `GET /users` and `cut off`, without quotes. */
class RequestValues extends CallValues {
  override argumentsAsText([line]: readonly unknown[]): string {
    return printable(masked(line as string, this.secrets, LONGEST_SEARCHED));
  }

  override outcomeAsText(_: boolean, outcome: unknown): string {
    return `${outcome}`;
  }
}

function requestSite({ scope }: Tracer): ProbedSite {
  const parameters = (): Parameters => ({ names: [], hasRest: false });
  const info = { label: 'request', method: 'request', file: '', line: 0 };
  const standing = { isWanted: true, opensFocus: false, isFollowed: true, mayBeRoot: true };
  const site = new ProbedSite(info, 0, parameters, standing);
  site.values = new RequestValues({ name: '', owner: '', parameters }, scope);
  return site;
}

function rootOf(call: ProbedCall | undefined): ProbedCall | undefined {
  let root = call;
  while (root?.outer) root = root.outer;
  return root;
}

/**
 * Makes `call` the current call while the emitter's listeners run. Node emits a body's events from the
 * connection, which serves one request after another. `afterEvent` runs after each event's listeners, and is
 * not a listener that the program could see.
 */
function emitWithin(
  emitter: object,
  call: ProbedCall | undefined,
  afterEvent: (name: unknown) => void,
): void {
  const own = hasOwn(emitter, 'emit') && (Reflect.get(emitter, 'emit') as Callable);
  function emit(this: unknown, name: unknown): unknown {
    const before = context.current;
    if (rootOf(before as ProbedCall | undefined) !== call) context.current = call;
    try {
      // Express gives the emitter another prototype.
      return apply(own || (getPrototypeOf(emitter) as { emit: Callable }).emit, this, arguments);
    } finally {
      context.current = before;
      afterEvent(name);
    }
  }
  Reflect.defineProperty(emitter, 'emit', { value: emit, writable: true, configurable: true });
}

/** The program may change `statusCode` after the headers have gone, as an error handler does. */
function statusSentBy(response: ServerResponse): number {
  const head: unknown = Reflect.get(response, '_header');
  const sent = typeof head === 'string' && /^HTTP\/\S+ (\d+)/.exec(head);
  return Number(sent ? sent[1] : response.statusCode);
}

function follow({ request, response }: Exchange, call: ProbedCall | undefined): void {
  let isSent = false;
  function end(): void {
    if (!call || call.finished) return;
    const statusCode = statusSentBy(response);
    call.end(!isSent || statusCode >= FIRST_FAILING_STATUS, isSent ? statusCode : CUT_OFF);
  }
  emitWithin(response, call, (name) => {
    // Node 20 also says `finish` when the client has gone before it had the whole body.
    if (name === 'finish') isSent = !request.socket?.errored;
    else if (name === 'close') end();
  });
  // A pipelined response that is still waiting for its turn does not hear that the connection has closed.
  emitWithin(request, call, (name) => {
    if (name === 'close' && !isSent && !response.socket && request.socket?.destroyed) end();
  });
}

/** `prepare` sets the trace up, if no probed file has done so yet. */
export function followRequests(tracer: Tracer, pattern: RegExp, prepare: () => void): void {
  const site = requestSite(tracer);

  function begin({ request }: Exchange): ProbedCall | undefined {
    const line = `${request.method} ${request.url}`;
    tracer.notes.saw('request');
    if (!pattern.test(line)) return undefined;
    tracer.notes.saw('matching request');
    prepare();
    return tracer.begin(site, undefined, undefined, tracer.mode.readsValues ? [line] : undefined);
  }

  const { subscribe } = process.getBuiltinModule('node:diagnostics_channel');
  subscribe('http.server.request.start', (exchange) => {
    const wasBusy = ownWork.busy;
    ownWork.busy = true;
    try {
      const call = begin(exchange as Exchange);
      if (call) call.below = undefined;
      // Node calls the server's listeners later in this callback of the HTTP parser. The async hook restores
      // the context when the callback ends.
      context.current = call;
      follow(exchange as Exchange, call);
    } catch (error) {
      tracer.failure ??= error;
    }
    ownWork.busy = wasBusy;
  });
}
