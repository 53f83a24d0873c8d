// One span per call. With a real exporter, OpenTelemetry follows them over several processes.
import { type Span, SpanStatusCode, trace } from '@opentelemetry/api';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { type Call, hook } from 'after-do';
import { Inventory, OrderService, Payments } from './support/shop';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
const tracer = trace.getTracer('shop');

// The call object is the same throughout an invocation, so it can be the key to the span.
const spans = new WeakMap<Call, Span>();

for (const Class of [OrderService, Inventory, Payments]) {
  hook(Class, /./, {
    around: (call, proceed) =>
      tracer.startActiveSpan(`${Class.name}#${call.method}`, (span) => {
        spans.set(call, span);
        return proceed();
      }),
    error: (call) => spans.get(call)?.setStatus({ code: SpanStatusCode.ERROR }),
    finally: (call) => spans.get(call)?.end(),
  });
}

function printSpans(parentId?: string, indent = '') {
  for (const span of exporter.getFinishedSpans()) {
    if (span.parentSpanContext?.spanId !== parentId) continue;
    console.log(indent + span.name + (span.status.code === SpanStatusCode.ERROR ? ' failed' : ''));
    printSpans(span.spanContext().spanId, `${indent}  `);
  }
}

const orders = new OrderService();
const overlapping = [2, 3, 99].map((count) =>
  orders.place({ item: 'tea', count, token: 'tok_4242' }),
);
void Promise.allSettled(overlapping).then(() => printSpans());

// Output:
// OrderService#place failed
//   Inventory#reserve failed
// OrderService#place
//   Inventory#reserve
//   Payments#charge
//     Payments#receipt
// OrderService#place
//   Inventory#reserve
//   Payments#charge
//     Payments#receipt
